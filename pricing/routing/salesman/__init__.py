"""Exact tours from distances alone: which bins to stop at, and in what order."""
