"""The second meaning of a statement: its value at one point, computed in mpmath with no formula in between."""
