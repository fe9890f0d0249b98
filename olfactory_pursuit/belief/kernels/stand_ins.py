"""Runs `equations.py` on the kernels' padded planes, where nothing can be compiled."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model import PursuitModel
from .. import equations
from .layout import BELIEF_FLOOR, TABLE_FLOOR, Floats


class PlainTransport(NamedTuple):
    landings: NDArray[np.int64]
    transition: NDArray[np.float64]

    @classmethod
    def build(cls, model: PursuitModel) -> "PlainTransport":
        return cls(equations.landings(model.motion, model.arena), model.motion.transition)


def predict(belief: Floats, transport: PlainTransport, out: Floats, marginal: Floats) -> None:
    width = transport.landings.shape[-1]
    out[..., :width] = equations.predict(belief[..., :width], *transport)
    marginal[0] = out.sum(axis=0)


def correct(belief: Floats, marginal: Floats, likelihood: Floats) -> bool:
    by_state = np.repeat(likelihood[: len(marginal)], len(belief) // len(marginal), axis=0)
    if not equations.expected_value(belief, by_state) > BELIEF_FLOOR * TABLE_FLOOR:
        return False
    belief[:] = equations.update(belief, by_state)
    belief[belief < BELIEF_FLOOR] = 0
    return True
