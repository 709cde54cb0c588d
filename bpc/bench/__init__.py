"""Benchmark campaigns: many instances, solved in worker processes and held against references."""
