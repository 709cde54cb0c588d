"""What a batch costs, and which batch pays."""
