"""What every method runs within: the clock, the kernels, and the best plan so far."""
