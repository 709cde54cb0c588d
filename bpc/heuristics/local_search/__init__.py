"""Simulated annealing on a plan's orders, bins and stops. `annealer.py` is the way in."""
