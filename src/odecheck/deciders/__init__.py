"""The ways to reach a verdict, one to a file."""
