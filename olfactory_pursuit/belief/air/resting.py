"""The belief about a source at rest.

Its samples never go out of date, but their meaning changes as the wind becomes known. So they are
kept, merged by patch of floor, and in each step a few patches are weighed anew.
"""

import itertools
import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel
from ...model import Arena, Cell
from ...model.airflow.factors import Floats
from ...settings import Settings
from . import weights
from .air import Air
from .fixed import flattened
from .likelihood import UNITS_PER_NAT, Likelihood, Tally, codes_of
from .peak import Peak
from .trail import Singles
from .whiffs import Sniff, is_slow

# In metres.
PATCH = 0.25
# The model errs alike in patches side by side, so each counts for less with every neighbour.
WEIGHT, NEIGHBOUR_SHARE = 0.45, 0.25
REFRESHED_PER_STEP = 8
FULL_WEIGHT = 64
# How wrong the model is, is unknown too. So no place falls off faster than with this power.
TAIL = 12.0
# In nats for each patch with odor: the most by which one source fails to explain its own samples.
USUAL_MISFIT = 1.3
# A clean patch adds to the misfit too, by this part of what one with odor does.
CLEAN_SHARE = 0.15
# The weights were fitted on short searches, and alone they level off just short of a claim. So from
# the first to the second of these numbers of whiffs, the belief's power rises to the last.
LONG_SEARCH, SHARPEST = (60, 260), 1.3
# The chance that a detector misses a source in its reach, and the least that is left of a place.
MISS, LEAST_UNSEEN = 0.05, 1e-5


@dataclass(eq=False)
class Patch:
    nodes: dict[int, int] = field(default_factory=dict)
    """How many samples were taken at each."""
    tally: Tally = field(default_factory=Tally)
    is_fixed: bool = False
    part: "Part | None" = None
    weighed_at: int = 0
    """The version of the wind."""


class Part(NamedTuple):
    """How a patch stands in the sum."""

    codes: NDArray[np.uint8]
    table: NDArray[np.int16]
    weight: int


class RestingSource:
    def __init__(self, air: Air, arena: Arena, settings: Settings) -> None:
        self._air, self._floor, self.likelihood = air, arena.floor, Likelihood()
        self._side = max(round(PATCH / arena.cell), 1)
        self._nodes, self._peak = air.mesh.node_at[self._floor], Peak(arena)
        self.weights = weights.table("peak", is_slow(settings))
        """At [fact of the place, fact of the search]."""
        self.begin()

    def begin(self) -> None:
        self.patches: dict[Cell, Patch] = {}
        self.unseen = self._floor.astype(np.float64)
        """At [y, x], the chance that a source there would not have been found by now."""
        self._changed: set[Cell] = set()
        self._sums = np.zeros((self._air.mesh.size, len(self.likelihood.prior)), np.int32)
        self._new_samples, self.misfit = 0, 0.0
        """Above 1, the samples are stranger than those of any one source."""
        self._whiffs, self._usual_whiff = 1, 1.0
        self.rate = 1.0
        """The strength where the footprint is 1 s/m², as of the last `belief`."""
        self._peak.begin()

    def wait(self, steps: int) -> None:
        """The source stays."""

    def smell(self, sniff: Sniff, _arena: Arena) -> None:
        cell, tally = sniff.cell, Tally(1, 0, faintest=math.log(sniff.faintest))
        if sniff.strength:
            tally = Tally(1, 1, math.log(sniff.strength), tally.faintest, self._usual_whiff)
            self._whiffs += 1
            self._usual_whiff += (tally.strength - self._usual_whiff) / self._whiffs
        if not sniff.is_fixed:  # A few fixed sensors make no map of the odor.
            self._peak.add(sniff)
        key = cell[0] // self._side, cell[1] // self._side
        patch, node = self.patches.setdefault(key, Patch()), self._air.mesh.node_at[cell[::-1]]
        patch.nodes[node] = patch.nodes.get(node, 0) + tally.samples
        patch.tally, patch.is_fixed = patch.tally.plus(tally), sniff.is_fixed
        self._changed.add(key)
        self._new_samples += 1

    def miss(self, reach: Floats) -> None:
        """The source was not found, though this share of each cell was within reach."""
        self.unseen = np.where(reach < 1, np.minimum(self.unseen, 1 - reach), self.unseen * MISS)
        self.unseen = np.maximum(self.unseen / self.unseen.max(), LEAST_UNSEEN) * self._floor

    def belief(self) -> Floats:
        """At [1, y, x]."""
        logs, places = self._by_plume_model()[self._nodes], np.zeros((1, *self._floor.shape))
        if self._peak.has_samples:
            wind = self._air.wind()
            velocity = wind.velocity[:, self._nodes].astype(np.float32)
            logs = self.weigh(logs, *self._peak.facts(logs, velocity, wind.doubt.min() < 0.5))
            logs *= np.float32(np.interp(self._whiffs, LONG_SEARCH, (1, SHARPEST)))
        places[0, self._floor] = np.exp(logs - logs.max(), dtype=np.float64)
        places *= self.unseen
        return np.asarray(places / places.sum())

    def weigh(self, logs: Singles, of_search: Singles, of_places: Singles) -> Singles:
        factors = (self.weights @ of_search).astype(np.float32)
        return np.asarray(logs + factors @ of_places)

    def _by_plume_model(self) -> Singles:
        """[node] → the logarithm of its odds."""
        self._refresh()
        best = self._sums.max()
        parts = [patch.part for patch in self.patches.values() if patch.tally.whiffs]
        smelled = sum(part.weight for part in parts if part) / FULL_WEIGHT
        sampled = sum(each.part.weight for each in self.patches.values() if each.part) / FULL_WEIGHT
        smelled += CLEAN_SHARE * (sampled - smelled)
        units = UNITS_PER_NAT * FULL_WEIGHT
        self.misfit = -best / units / (smelled + 3 * WEIGHT) / USUAL_MISFIT
        scale = np.float32(1 / units)
        joint = np.exp(np.maximum((self._sums - best).astype(np.float32) * scale, -60))
        prior = self.likelihood.prior.astype(np.float32)
        by_node = np.log(joint @ prior)
        hypotheses = (np.ones(len(joint), np.float32) @ joint) * self.likelihood.prior
        self.rate = math.exp(hypotheses @ self.likelihood.rates / hypotheses.sum())
        return np.asarray(-TAIL * np.log1p((by_node.max() - by_node) / TAIL))

    def _refresh(self) -> None:
        air, doubt = self._air, self._air.wind().doubt
        # Recent patches are where the wind has changed most, and the others take turns.
        stale = [
            (-(air.version - patch.weighed_at) * (1 + 2 * bool(patch.tally.whiffs)), key)
            for key, patch in self.patches.items()
            if patch.weighed_at != air.version
        ]
        near = {each for key in self._changed for each in _around(key) if each in self.patches}
        for key in near | {
            key for _, key in sorted(stale)[: REFRESHED_PER_STEP * self._new_samples]
        }:
            self._weigh(key, doubt)
        self._changed, self._new_samples = set(), 0

    def _weigh(self, key: Cell, doubt: Floats) -> None:
        patch, air = self.patches[key], self._air
        neighbours = sum(each in self.patches for each in _around(key)) - 1
        weight = round(FULL_WEIGHT * WEIGHT / (1 + NEIGHBOUR_SHARE * neighbours))
        old = patch.part
        if old is None or key in self._changed or patch.weighed_at != air.version:
            shares = {node: count / patch.tally.samples for node, count in patch.nodes.items()}
            footprint = air.footprint(shares)
            codes = codes_of(flattened(footprint, air.mesh) if patch.is_fixed else footprint, doubt)
        else:
            codes = old.codes
        table = (
            old.table if old and key not in self._changed else self.likelihood.table(patch.tally)
        )
        patch.part, patch.weighed_at = Part(codes, table, weight), air.version
        _replace(self._sums, *(old or Part(codes, table, 0)), *patch.part)


def _around(key: Cell) -> "itertools.product[Cell]":
    return itertools.product(range(key[0] - 1, key[0] + 2), range(key[1] - 1, key[1] + 2))


@kernel
def _replace(
    sums: NDArray[np.int32],
    old_codes: NDArray[np.uint8],
    old_table: NDArray[np.int16],
    old_weight: int,
    codes: NDArray[np.uint8],
    table: NDArray[np.int16],
    weight: int,
) -> None:
    for node in range(len(sums)):
        old, new = old_codes[node], codes[node]
        for each in range(sums.shape[1]):
            sums[node, each] += weight * table[new, each] - old_weight * old_table[old, each]
