"""Subset sum and knapsack, on plain integers. Nothing here knows a PEA or a rule."""
