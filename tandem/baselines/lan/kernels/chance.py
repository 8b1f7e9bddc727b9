"""Random choices, from L'Ecuyer's combined generator (1988): it never overflows, so Python and machine code agree."""

from tandem.baselines.lan.kernels.state import State

FIRST_MODULUS, SECOND_MODULUS = 2_147_483_563, 2_147_483_399
_FIRST_FACTOR, _SECOND_FACTOR = 40_014, 40_692


def uniform(state: State) -> float:
    """A number from 0 up to, but not including, 1."""
    state.first_seed = state.first_seed * _FIRST_FACTOR % FIRST_MODULUS
    state.second_seed = state.second_seed * _SECOND_FACTOR % SECOND_MODULUS
    return (state.first_seed - state.second_seed) % FIRST_MODULUS / FIRST_MODULUS


def between(state: State, low: int, high: int) -> int:
    """A whole number from `low` to `high`, both included."""
    return low + int(uniform(state) * (high - low + 1))


def draw_points(state: State, flights: int, first: int, last: int) -> None:
    """Fill `draws` with the launch and recovery points of successive flights of one drone, from `first` to `last`.

    A recovery point may be the next launch point. Moving flight i on by i makes all points distinct, so that a
    uniform sample of distinct numbers gives a uniform choice.
    """
    candidates, drawn = last - first + flights, 0
    for candidate in range(candidates):
        if uniform(state) * (candidates - candidate) < 2 * flights - drawn:
            state.draws[drawn] = first + candidate - drawn // 2
            drawn += 1
