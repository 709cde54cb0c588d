"""From tours to a plan that a picker can follow, and the plan as a file."""
