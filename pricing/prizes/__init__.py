"""Pricing by a search over orders and spots at once, for carts that take many small orders."""
