"""Routing for trucks that work with drones and robots."""

from tandem.model import Evaluation, Instance, InvalidInput, Options, Plan, UnsupportedFeature

__all__ = ["Evaluation", "Instance", "InvalidInput", "Options", "Plan", "UnsupportedFeature"]
