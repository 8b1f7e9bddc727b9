"""The reference pages name every field and code, and their example is right."""

import json
import re
from pathlib import Path

import pytest
from pydantic import BaseModel

import tandem
from tandem.check import Code
from tandem.check.reasons import Cause

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def field_names(model: type[BaseModel]):
    schema = model.model_json_schema()
    return {name for part in (schema, *schema["$defs"].values()) for name in part.get("properties", ())}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("instance.md", field_names(tandem.Instance)),
        ("plan.md", (field_names(tandem.Plan) - {"lat", "lon", "x", "y"}) | {*Code, *Cause}),
    ],
)
def test_every_name_is_on_its_page(name, words):
    quoted = " ".join(re.findall(r"`([^`\n]+)`", page(name)))
    assert words - set(re.findall(r"\w+", quoted)) == set()


def test_the_example():
    instance, plan = (json.loads(page(name).split("```json")[1].split("```")[0]) for name in ("instance.md", "plan.md"))
    evaluation = tandem.evaluate(instance, plan)
    assert (evaluation.violations, evaluation.plan.summary.makespan_s) == ([], 750)
