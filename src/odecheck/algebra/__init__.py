"""Exact mathematics that knows nothing of claims."""
