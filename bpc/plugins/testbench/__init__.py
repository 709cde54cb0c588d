"""Measures and checks pricers outside a solve."""
