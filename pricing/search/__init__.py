"""Pricing by a depth-first search over orders, on top of the oracle."""
