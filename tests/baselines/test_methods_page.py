"""docs/methods.md agrees with the registry."""

import re
from pathlib import Path

from tandem.methods import METHODS
from tandem.model.parameters import DEFAULTS
from tests.baselines.running import LAN, SURVEY

PAGE = (Path(__file__).parents[2] / "docs" / "methods.md").read_text()
GROUPS = {"all": LAN + SURVEY, "Lan's": LAN, "survey": SURVEY, "annealers": ["sa01", "sa02", "sa03"]}


def rows(heading):
    section = PAGE.split(f"## {heading}\n")[1].split("\n## ")[0]
    return [[cell.strip() for cell in row.split("|")] for row in re.findall(r"^\|(.*)\|$", section, re.MULTILINE)[2:]]


def names(cell):
    return {name for entry in cell.split(", ") for name in GROUPS.get(entry, [entry.strip("`")])}


def test_every_method_is_named():
    assert all(f"`{name}`" in PAGE for name in METHODS)


def test_the_features_are_those_declared():
    for method in LAN + SURVEY:
        listed = {feature for who, features in rows("Features") if method in names(who) for feature in names(features)}
        assert listed == METHODS[method].features


def test_the_parameters_are_those_taken():
    listed = {
        name.strip("`"): (default.strip("`").split()[0], names(who)) for name, default, who, _ in rows("Parameters")
    }
    for method in METHODS.values():
        assert {name for name, (_, who) in listed.items() if method.name in who} == set(method.parameters)
    assert all(type(value)(listed[name][0]) == value for name, value in DEFAULTS.items())
