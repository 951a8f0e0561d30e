"""The exact meaning of a statement: a formula over the reals."""
