"""The ways to solve and to route, one per file, and which one a wave gets."""
