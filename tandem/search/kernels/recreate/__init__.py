"""The second half of an iteration: putting each customer back by its best insertion."""
