"""A drone held at its customer, in a plan given to re-plan from."""

import pytest

import tandem
from tests.builders import four_customer_plan, four_customers, sortie

OPTIONS = {"threads": 1, "max_iterations": 0, "time_limit_s": 60}
HELD = four_customer_plan() | {"sorties": [sortie("s1", "serve d @560")]}
"""The drone is launched at 300 s and reaches its customer at 550 s."""


def test_a_forbidden_hold_is_dropped_and_the_sortie_is_kept():
    day = four_customers(drone={"may_hold": False})
    repaired = []
    tandem.solve(day, OPTIONS, repaired.append, initial_plan=HELD)

    assert [step.start_s for step in repaired[0].sorties[0].steps] == [300, 550, 700]
    assert [warning.code for warning in repaired[0].warnings] == ["initial_plan_retimed"]


def test_a_locked_hold_stays_if_it_is_allowed_and_is_refused_if_not():
    kept = tandem.solve(four_customers(), OPTIONS, initial_plan=HELD, locked_until_s=400)
    assert kept.sorties[0].steps[1].start_s == 560

    with pytest.raises(tandem.InvalidInput, match=r"initial_plan\.sorties\[0\]\.steps\[1\].*may_hold"):
        tandem.solve(four_customers(drone={"may_hold": False}), OPTIONS, initial_plan=HELD, locked_until_s=400)
