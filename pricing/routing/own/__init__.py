"""Tours under a routing that the user has written."""
