"""Judge a whole table: what refuses it, and what is reported of it."""
