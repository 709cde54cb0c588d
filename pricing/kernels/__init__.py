"""What compiled code is made of. Knows nothing of warehouses."""
