"""The joint belief over the source's place, its motion, its plume, and whether it is on."""

import functools
import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...errors import InputError
from ...model import Arena
from ..kernels.simd import aligned_zeros
from ..runs import Runs
from . import kernels
from .kernels import Floats
from .plumes import ANGLES, RATES, Shapes, log_ratios
from .sight import Plumes

# As many shapes are tried as this many probabilities allow.
BUDGET, LIMIT = 2_500_000, 64_000_000
FEWEST_SHAPES, MOST_SHAPES = 4, 40
# A source at rest may stop and start. These are the mean lengths of both spells, in seconds.
ON_TIME, OFF_TIME = 4 * 3600.0, 3600.0
# Scaling and switching touch every number, so they wait until one of them is due.
LONGEST_WAIT, LARGEST_GROWTH = 300.0, 25.0


class Joint:
    def __init__(self, arena: Arena, runs: Runs | None) -> None:
        """A source at rest has no `runs`."""
        self._floor, states = arena.floor.ravel(), len(runs.turns) if runs else 1
        size = states * self._floor.size * RATES
        if size * FEWEST_SHAPES > LIMIT:
            raise InputError(
                f"air.model open would hold {size * FEWEST_SHAPES} probabilities and the limit is "
                f"{LIMIT}; raise arena.cell"
            )
        self.shapes = Shapes.spread_evenly(min(max(BUDGET // size, FEWEST_SHAPES), MOST_SHAPES))
        count = len(self.shapes.turn)
        self._turns = np.array([np.cos(self.shapes.turn), np.sin(self.shapes.turn)], np.float32)
        self._steps = np.zeros(count, np.int32)
        self._step = None
        if runs:
            cells = sparse.identity(states * self._floor.size, np.float32, "csr")
            on_floor = cells[np.tile(self._floor, states)]
            self._step = (on_floor.T @ runs.step() @ on_floor).tocsr()
        self.on = aligned_zeros(states, self._floor.size, count, RATES)
        self.off = np.empty(self.on.shape if self._step is None else (0, 0, 0, 0), np.float32)
        self.begin()

    def begin(self) -> None:
        prior = np.outer(np.ones(len(self.on)), self._floor)[:, :, None, None]
        prior = prior / prior.sum() / self.on[0, 0].size
        share = OFF_TIME / (ON_TIME + OFF_TIME) if self.off.size else 0.0
        self.on[:] = prior * (1 - share)
        if self.off.size:
            self.off[:] = prior * share
        self.evidence = 0.0
        """The log of how much likelier the samples are with a source than in clean air."""
        self._waited = self._growth = 0.0

    def advance(self, steps: int, seconds: float) -> None:
        if self._step is None:
            self._waited += seconds
            if self._waited >= LONGEST_WAIT:
                self._settle()
            return
        # A longer gap would take long, and spread the belief little further.
        for _ in range(min(steps, 4 * math.isqrt(self._floor.size))):
            self.on = (self._step @ self.on.reshape(self._step.shape[0], -1)).reshape(self.on.shape)

    def weigh(
        self,
        plumes: Plumes,
        rings: NDArray[np.int64],
        directions: NDArray[np.complex128],
        grade: int,
        worth: float,
    ) -> None:
        """Bayes' rule. Dividing by the chance in clean air leaves `off` and most of `on` alone."""
        factors, growth = _factors(grade, worth)
        if self._growth + growth > LARGEST_GROWTH:
            self._settle()
        self._growth += growth
        bearings = (directions * plumes.back[rings]).astype(np.complex64)
        cosines = bearings.view(np.float32).reshape(-1, 2) @ self._turns
        kernels.weigh(self.on, rings, cosines, plumes.scales, plumes.starts, factors, self._steps)

    def rule_out(self, cells: NDArray[np.bool_]) -> None:
        for half in self._halves():
            half[:, cells.ravel()] = kernels.FLOOR
        self._settle()  # What is left may be very little.

    def places(self) -> tuple[NDArray[np.float64], float]:
        """The probability of each [state, cell], and the evidence with every sample in it."""
        places = self._sums() * self._floor
        return places / places.sum(), self.evidence + math.log(places.sum())

    def plume_of(
        self,
        cell: int,
        plumes: Plumes,
        rings: NDArray[np.int64],
        directions: NDArray[np.complex128],
    ) -> NDArray[np.float64]:
        """The chance of a detection in these directions from a source with its likeliest plume."""
        shape, rate = divmod(int(self.on[:, cell].sum(axis=0).argmax()), RATES)
        chords = abs(directions * plumes.back[rings] - np.exp(1j * self.shapes.turn[shape]))
        rows = np.minimum(chords * plumes.scales[rings, shape], ANGLES - 1).astype(np.int64)
        logs = log_ratios()[0].reshape(ANGLES, -1)[rows, plumes.starts[rings, shape] + rate]
        return np.asarray((-np.expm1(logs)).clip(0, 1) * self._floor, np.float64)

    def _halves(self) -> list[Floats]:
        return [self.on, self.off] if self.off.size else [self.on]

    def _sums(self) -> NDArray[np.float64]:
        ones = np.ones(self.on[0, 0].size, np.float32)
        sums = sum(half.reshape(-1, len(ones)) @ ones for half in self._halves())
        return np.asarray(sums, np.float64).reshape(self.on.shape[:2])

    def _settle(self) -> None:
        total = float((self._sums() * self._floor).sum())
        self.evidence += math.log(total)
        if self.off.size:
            mixed = -math.expm1(-self._waited * (1 / ON_TIME + 1 / OFF_TIME)) / (ON_TIME + OFF_TIME)
            kernels.switch(
                self.on.reshape(-1),
                self.off.reshape(-1),
                1 / total,
                mixed * OFF_TIME,
                mixed * ON_TIME,
            )
        else:
            self.on *= np.float32(1 / total)
            self.on += kernels.FLOOR
        if not self._floor.all():
            for half in self._halves():
                half[:, ~self._floor] = 0
        self._waited = self._growth = 0.0


@functools.lru_cache(maxsize=128)
def _factors(grade: int, worth: float) -> tuple[Floats, float]:
    """A row for each angle, and the log of the most that it can change a probability."""
    logs = np.float32(worth) * log_ratios()[grade]
    return np.exp(logs).reshape(ANGLES, -1), float(abs(logs).max())
