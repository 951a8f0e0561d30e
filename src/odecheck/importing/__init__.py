"""LaTeX and SBML to a model file."""
