"""TOML files to models, papers and claims, with errors that point at a line."""
