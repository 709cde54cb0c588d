"""Cuts orders into boxes, and improves the packing together with the batching."""
