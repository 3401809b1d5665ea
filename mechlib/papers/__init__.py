"""For each paper: what is printed, the tools of its derivation, and its figures."""
