"""Joint against sequential planning, and against the warehouse's own plan."""
