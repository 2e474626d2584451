"""Turn each kind of file that is not plain text into rows of cells."""
