"""The master's linear relaxation: its nodes and solutions, SCIP's LP and the dense one."""
