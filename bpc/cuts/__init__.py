"""Cut families, one in each module."""
