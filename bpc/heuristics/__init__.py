"""Ways to find good plans, which prove nothing."""
