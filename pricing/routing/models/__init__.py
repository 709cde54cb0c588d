"""Routing as mixed-integer programs, solved by SCIP."""
