"""The first half of an iteration: perturbing the plan and taking customers out."""
