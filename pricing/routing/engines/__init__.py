"""The tour engines. `catalogue.py` chooses one."""
