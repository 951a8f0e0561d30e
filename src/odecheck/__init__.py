"""Prove or refute what papers claim about ODE models."""
