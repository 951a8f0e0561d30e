"""The routine analysis of a model: equilibria, eigenvalues and stability."""
