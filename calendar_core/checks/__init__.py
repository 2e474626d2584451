"""Our dates against an earlier export, and against the exchange's."""
