"""The user's own pricers, cut families and branching rules: loading them, and checking them."""
