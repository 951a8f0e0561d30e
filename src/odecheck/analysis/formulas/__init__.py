"""The routine analysis of a model whose parameters are free: equilibria, feasibility and stability, as formulas."""
