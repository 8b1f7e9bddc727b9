"""A program written against the released version still finds all that it uses."""

import json
from pathlib import Path

import pytest
from surface import breaks, surface

import tandem
from tandem_app.routes import webhooks

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_text())


def test_nothing_released_is_gone_and_nothing_more_is_demanded():
    assert breaks(RELEASED, surface()) == []


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (lambda instance, plan, strict=False: None, []),
        (lambda instance, plan, strict: None, ["now needs strict"]),
        (lambda instance, *, plan: None, ["lost plan as argument 2"]),
        (lambda instance: None, ["lost plan as argument 2", "lost plan by name"]),
    ],
)
def test_a_changed_signature_is_noticed_only_if_it_breaks_a_caller(monkeypatch, changed, expected):
    monkeypatch.setattr(tandem, "evaluate", changed)
    assert breaks(RELEASED, surface()) == [f"function tandem.evaluate {change}" for change in expected]


def test_a_removed_route_is_noticed(monkeypatch):
    monkeypatch.setattr("tandem_app.api.app.TENANT_ROUTERS", [webhooks.router])
    assert "route POST /v1/jobs is gone" in breaks(RELEASED, surface())
