"""The exact searches for one tour, which also choose among the bins of an article."""
