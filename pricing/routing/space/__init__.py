"""The state space of parallel aisles, and the dynamic program on it."""
