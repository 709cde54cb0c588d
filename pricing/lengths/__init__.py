"""How the oracle finds and remembers tour lengths in compiled code."""
