"""Surveys from a road: building the instance, and the trade-offs between its plans."""
