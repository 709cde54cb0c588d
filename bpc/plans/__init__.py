"""A plan: from tours to bins and picks, as a `Result` and as a file."""
