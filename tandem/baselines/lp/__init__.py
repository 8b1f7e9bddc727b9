"""The heuristics that Lan (2020), chapter 2, builds on the integer program TSPTWD2."""
