"""Turning an instance and an initial plan into records, and records into a plan."""
