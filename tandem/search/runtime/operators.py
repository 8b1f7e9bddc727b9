"""Adapting how often each operator is drawn to what it has gained for its effort (Ropke and Pisinger 2006)."""

import numpy as np

from tandem.native import Block
from tandem.search.kernels import data

_MEMORY = 200_000  # in insertions: how long it takes for an operator's record to fade
_DOUBT = 0.005  # each operator is credited with this share of all effort and gain, so that luck does not decide
_MAX_FACTOR = 4


def adapt_shares(operators: Block, priors: list[float]) -> None:
    """An operator that removes many customers is drawn that much less often, so the priors are shares of the time."""
    effort, gain, shares = operators["effort"] + operators["trial_effort"], operators["gain"], np.array(priors)
    if gain.sum() > 0:
        merit = (gain / gain.sum() + _DOUBT) / (effort / effort.sum() + _DOUBT)
        mean_effort = (operators["effort"] + 1) / (operators["uses"] + 1)
        shares *= np.clip(np.sqrt(merit), 1 / _MAX_FACTOR, _MAX_FACTOR)
        shares /= np.maximum(1, mean_effort / mean_effort[data.STRINGS] / 2)
    operators.view(np.float64)[:] *= min(1, _MEMORY / max(1, effort.sum()))
    operators["share"] = shares / shares.sum()
