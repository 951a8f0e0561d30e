"""Measurements of how far the verdicts of odecheck can be trusted."""
