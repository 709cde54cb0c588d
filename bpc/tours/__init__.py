"""Questions about one tour: its route, with parking, as a model, and the best single batch."""
