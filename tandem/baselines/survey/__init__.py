"""Surveys from a road, on OR-Tools routing."""
