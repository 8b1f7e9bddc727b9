"""A spreadsheet of stops, as people save them."""
