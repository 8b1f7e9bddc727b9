"""The threads, their clock and their cooling schedule."""
