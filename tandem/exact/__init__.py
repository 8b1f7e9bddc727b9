"""Proofs and lower bounds from CP-SAT. Only `support` may be imported without loading OR-Tools.

Every model here is a relaxation: each valid plan that meets the goal has a solution whose objective is no higher. So
the solver's bound is a true bound, and a solution counts as a plan only once it is timed and has passed the checker.
"""
