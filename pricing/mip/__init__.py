"""Pricing by a mixed-integer program, as published by Heßler & Irnich (2023)."""

from pricing.mip.pricers import ExactMip, ReducedMip, published_hierarchy

__all__ = ["ExactMip", "ReducedMip", "published_hierarchy"]
