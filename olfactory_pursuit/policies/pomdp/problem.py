"""The POMDP in the robot's own frame, where a move is a shift and no matrix is needed.

The reward is 1 for the step that ends in capture, so a belief is worth E[γ^(T − 1)].
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import BELIEF_FLOOR, TABLE_FLOOR, Floats
from ...belief.kernels.simd import LANES, load, store
from ...jit import kernel
from ...model import MOVES, PursuitModel
from ...settings import Settings
from ..quadrants import QUADRANTS, hadamard
from .symmetry import Folding


class Problem:
    def __init__(self, settings: Settings, discount: float) -> None:
        self.settings = settings
        self.model = model = PursuitModel.from_settings(settings)
        arena, origin = model.arena, (0, 0)
        self.discount, self.shape = discount, (model.states, arena.height, arena.width)
        self.size, self.folding = math.prod(self.shape), Folding.build(model)

        self.captures = self._by_state(model.captured(origin))
        likelihoods = np.array([self._by_state(model.likelihood(origin, bool(o))) for o in (0, 1)])
        self.likelihoods = likelihoods * (likelihoods >= TABLE_FLOOR)
        first = model.start_law(origin, settings.search.start == "detection")
        self.start = _cleaned(self._by_state(first * model.motion.invariant[:, None, None]))
        self.transition = model.motion.transition.astype(np.float32)

        states = np.arange(self.size).reshape(self.shape)
        # For each move: the state before it, of each state after it. And the other way round.
        self._before = np.array([np.roll(states, (-y, -x), (1, 2)).ravel() for x, y in MOVES])
        run = model.motion.landings(arena).ravel()
        self.landings = self._before.argsort()[:, run]
        """[move, state] → where both have moved to, before the target draws its next state."""
        self._run_from = run.argsort()

        sources = self.folding.sources
        self._sources = np.ascontiguousarray(self._before[:, sources], np.uint32)
        self._factors = np.ascontiguousarray(self.likelihoods[:, sources] * self.folding.weights)
        cells = arena.height * arena.width
        seen = self.likelihoods[:, self._before.argsort()[:, :cells]]
        self._chances = np.ascontiguousarray(seen.swapaxes(0, 1))

    def forecast(self, belief: Floats) -> Floats:
        moved = belief.take(self._run_from).reshape(len(self.transition), -1)
        return self.transition.T @ moved

    def chances(self, forecast: Floats) -> NDArray[np.float64]:
        """Of each [move, outcome]. The rest is the chance of capture."""
        return np.asarray(np.einsum("moc,c->mo", self._chances, forecast.sum(axis=0)), np.float64)

    def posterior(self, forecast: Floats, move: int, outcome: int) -> Floats:
        return _cleaned(forecast.take(self._before[move]) * self.likelihoods[outcome])

    def fold_successors(self, forecast: Floats, out: Floats) -> None:
        """Each posterior times its chance, folded both ways, by move and then by outcome."""
        _fold_successors(forecast.ravel(), self._sources, self._factors, out)

    def drawn(self, values: Floats) -> Floats:
        """For each state, the mean of these values over the target's draw of its next motion."""
        return np.ravel(self.transition @ values.reshape(len(self.transition), -1))

    def plan(self, move: int, after_miss: Floats, after_hit: Floats) -> Floats:
        """The alpha vector of making a move, and then following one of two other plans."""
        later = self.likelihoods[0] * after_miss + self.likelihoods[1] * after_hit
        values = self.captures + np.float32(self.discount) * later
        return np.asarray(self.drawn(values).take(self.landings[move]), np.float32)

    def _by_state(self, table: NDArray[np.generic]) -> Floats:
        return np.array(np.broadcast_to(table, self.shape), np.float32).ravel()


def _cleaned(belief: Floats) -> Floats:
    normalised: Floats = belief / belief.sum()
    normalised[normalised < BELIEF_FLOOR] = 0
    return normalised


@kernel
def _fold_successors(
    forecast: Floats, sources: NDArray[np.uint32], factors: Floats, out: Floats
) -> None:
    length = sources.shape[-1]
    for move in range(len(MOVES)):
        for exchanged in range(2):
            miss, hit = 4 * move + exchanged, 4 * move + 2 + exchanged
            for quadrant in range(QUADRANTS):
                for i in range(length):
                    out[hit, quadrant, i] = forecast[sources[move, exchanged, quadrant, i]]
                for i in range(0, length, LANES):
                    prior = load(out, (hit, quadrant, i))
                    for outcome, row in enumerate((miss, hit)):
                        factor = load(factors, (outcome, exchanged, quadrant, i))
                        store(out, (row, quadrant, i), prior * factor)
        cases = out[4 * move : 4 * move + 4]
        hadamard(cases, length, cases, -math.inf)
