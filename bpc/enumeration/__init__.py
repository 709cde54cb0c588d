"""Finishes the nodes whose gap leaves so few batches that all of them can be listed."""
