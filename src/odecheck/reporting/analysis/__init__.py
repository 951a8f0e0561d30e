"""What `odecheck analyze` found, as text, LaTeX, JSON and a claims file."""
