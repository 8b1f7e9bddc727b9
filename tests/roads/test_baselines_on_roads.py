"""The papers' own methods with a road engine."""

import pytest

import tandem
from tests.fake_engines import town

FLEET = {
    "trucks": [{"id": "van", "start": "depot", "drones": {"type": "quad", "count": 1}}],
    "drone_types": [{"id": "quad"}],
}


@pytest.mark.parametrize("method", ["sa03", "granular", "routing_pseudo_depots"])
def test_a_baseline_plans_on_an_engines_times(fake, method):
    plan = tandem.solve(town(3, "osrm", **FLEET), {"method": method, "max_iterations": 20, "time_limit_s": 600})
    assert (plan.summary.outcome, plan.summary.sorties > 0) == ("feasible", True)


def test_lans_methods_refuse_en_route_points_on_an_engines_roads(fake):
    day = town(3, "osrm", **FLEET, rules={"launch_at": ["depot", "customer", "en_route"]})
    with pytest.raises(tandem.UnsupportedFeature, match="'en_route' with 'engine_profile'"):
        tandem.solve(day, {"method": "sa03"})
    assert fake.asked == []
