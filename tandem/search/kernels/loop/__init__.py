"""The commands that run for long: building a first plan and annealing it."""
