"""Branching rules, one in each module."""
