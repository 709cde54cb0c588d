"""The shortest tour for a set of articles, on the Ratliff-Rosenthal state space."""
