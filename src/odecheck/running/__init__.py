"""Workers, budgets and the cache."""
