"""Bounds that need no master: the first within moments, then rising with the work."""
