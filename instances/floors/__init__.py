"""Floors other than parallel aisles, and how bins find their place on any floor."""
