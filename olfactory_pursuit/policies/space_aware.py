"""Space-aware Infotaxis, after Loisy and Eloy (2022): for a source that is slow or at rest.

It takes D + (2^H − 1)/2 for the time that is left: the mean walk to the target, and a visit to half
of the cells over which the belief is spread. It chooses the lowest expected logarithm of that.
"""

import dataclasses
from typing import NamedTuple

import numpy as np

from ..belief.kernels.layout import Floats, row_length
from ..belief.kernels.simd import LANES, aligned_zeros, load, multiply_add, store, total, zeros
from ..belief.kernels.state import Belief
from ..belief.kernels.tables import Table, WholeTable
from ..jit import kernel, method
from ..model import PursuitModel, run_and_tumble
from ..settings import Settings
from .kernels import sum_and_p_log_p
from .policy import Scores, best_move
from .tables.path_table import PathTable
from .tables.q_table import goes_by_paths


class SpaceAwareKnobs(NamedTuple):
    crowding: float = 0.5
    """The share of those cells that it expects to visit."""
    power: float = 1.0
    """Of their number. Less suits odor that rules out many cells at a time."""


class SpaceAware(NamedTuple):
    distances: Table
    posterior: Floats
    """Scratch space."""
    knobs: SpaceAwareKnobs = SpaceAwareKnobs()
    uses_belief: bool = True

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings) -> "SpaceAware":
        distances: Table
        if goes_by_paths(model):
            at_rest = dataclasses.replace(model, motion=run_and_tumble(1, 0))
            paths = PathTable.build(at_rest, settings.policy.discount)
            distances = paths._replace(worth=np.arange(len(paths.worth), dtype=np.float32))
        else:
            dx, dy = model.arena.offsets()
            distances = WholeTable.of_offsets(model, (np.abs(dx) + np.abs(dy))[None])
        size = model.arena.height * row_length(model)
        return cls(distances, aligned_zeros(size))

    def start(self, seed: int, episode: int) -> None:
        """It has no memory."""

    @method
    def scores(self, belief: Belief) -> Scores:
        """Minus that expectation. H is the entropy of the target's position alone."""
        belief.predict()
        return (
            _score(self, belief, 0),
            _score(self, belief, 1),
            _score(self, belief, 2),
            _score(self, belief, 3),
        )

    @method
    def choose(self, belief: Belief) -> int:
        return best_move(belief, self.scores(belief))


@kernel
def _score(policy: SpaceAware, belief: Belief, move: int) -> float:
    odors, height, length = belief.marginal.shape
    landing = belief.neighbours[belief.robot[1], belief.robot[0], move]
    row, column = policy.distances.page(landing[0], landing[1])
    distances = policy.distances.values[row, column, 0]
    row, column = belief.observations.page(landing[0], landing[1])
    likelihoods, score = belief.observations.values[row, column], 0.0
    for level in range(belief.levels):
        walk = 0.0
        for y in range(height):
            along = zeros()
            for x in range(0, length, LANES):
                joint = zeros()
                for odor in range(odors):
                    chance = load(likelihoods, (level * odors + odor, y, x))
                    joint = joint + load(belief.marginal, (odor, y, x)) * chance
                store(policy.posterior, (y * length + x,), joint)
                along = multiply_add(joint, load(distances, (y, x)), along)
            walk += total(along)
        mass, bits = sum_and_p_log_p(policy.posterior)
        if mass > 0:
            cells = (mass * 2 ** (-bits / mass)) ** policy.knobs.power
            score -= mass * np.log2(walk / mass + (cells - 1) * policy.knobs.crowding)
    return score
