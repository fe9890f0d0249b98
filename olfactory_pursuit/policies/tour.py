"""The order in which to go through a building while there is nothing to smell.

A robot that always takes the best place nearby leaves rooms half done, and has to come back. So the
floor is cut into sites, and a tour of them is kept that would meet the odor soonest. In each step
some small changes to it are tried.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from .paths import UNREACHED, distances

Floats = NDArray[np.float64]
Numbers = NDArray[np.int64]

# In metres: between sites, and how far from a source its odor is usually met.
SPACING, RANGE = 1.0, 1.6
MOST_SITES, SMELLED_SITES, STOPS = 250, 20, 10
# The chance of meeting the odor in one site, right at the source.
CHANCE = 0.7
# A tour is as long as it takes to pass all the floor in lanes so many sites wide.
LANE = 2.5
FIRST_TRIES, TRIES = 3000, 120


class Sites(NamedTuple):
    lengths: Floats
    """At [from, to], in cells."""
    hops: Numbers
    """[from, to] → the next site on the way."""
    smelled: Numbers
    """[site] → the sites nearest to it."""
    chances: Floats
    """That a source in each of those is smelled from it."""
    horizon: float


class Tour:
    def __init__(self, floor: NDArray[np.bool_], periodic: bool, cell: float) -> None:
        spacing = max(SPACING / cell, 1.3 * math.sqrt(floor.sum() / MOST_SITES), 2)
        self.cells, self._site_of, lengths = _scatter(floor, periodic, spacing)
        self._shape, count = floor.shape, len(lengths)
        # Of the sites next door, the one that is least out of the way.
        steps = np.where(lengths > 0, lengths + 0.02 * lengths**2 / spacing, np.inf)
        steps[lengths > 3 * spacing] += 1e6
        hops = np.array([(each[:, None] + lengths).argmin(axis=0) for each in steps], np.int64)
        smelled = np.ascontiguousarray(lengths.argsort(axis=1)[:, :SMELLED_SITES], np.int64)
        reach = max(RANGE / cell, spacing)
        chances = CHANCE * np.exp(-0.5 * (np.take_along_axis(lengths, smelled, 1) / reach) ** 2)
        self._sites = Sites(lengths, hops, smelled, chances, floor.sum() / spacing / LANE + reach)
        self._left = np.empty(count)
        self.start(np.random.default_rng(0))

    def start(self, rng: np.random.Generator) -> None:
        self._rng, self._stops = rng, np.zeros(0, np.int64)

    def next_stop(self, belief: Floats, robot: int) -> int:
        """Cells are numbered row by row."""
        masses = np.bincount(self._site_of, belief, len(self._left) + 1)[:-1].astype(np.float64)
        here, tries = self._site_of[robot], TRIES if self._stops.size else FIRST_TRIES
        sums = np.cumsum(masses)
        offers = sums.searchsorted(self._rng.random(tries + STOPS) * sums[-1]).astype(np.int64)
        stops = self._stops if self._stops.size else offers[-STOPS:].copy()
        changes = self._rng.integers(0, STOPS, (tries, 3), np.int64)
        _improve(self._sites, masses, here, stops, offers, changes, stops.copy(), self._left)
        ahead = stops[np.argmax(stops != here) :]
        self._stops = np.concatenate([ahead, offers[: STOPS - len(ahead)]])
        return int(self.cells[ahead[0]])


def _scatter(
    floor: NDArray[np.bool_], periodic: bool, spacing: float
) -> tuple[Numbers, Numbers, Floats]:
    """Each site's cell, each cell's site, and the ways between sites, which are spread evenly.

    What is off the floor belongs to one site more than there are.
    """
    cells: list[int] = []
    rows = []
    nearest, site_of = (
        np.where(floor.ravel(), 2 * floor.size, -1),
        np.full(floor.size, -1, np.int64),
    )
    while nearest.max() >= spacing and len(cells) < 2 * MOST_SITES:
        cells.append(int(nearest.argmax()))
        row = distances(floor, periodic, divmod(cells[-1], floor.shape[1])[::-1]).ravel()
        rows.append(np.where(row == UNREACHED, floor.size, row).astype(np.int32))
        site_of[rows[-1] < nearest] = len(cells) - 1
        nearest = np.minimum(nearest, rows[-1])
    lengths = np.array([row[cells] for row in rows], np.float64)
    return np.array(cells, np.int64), site_of % (len(cells) + 1), lengths


@kernel
def worth(sites: Sites, masses: Floats, here: int, stops: Numbers, left: Floats) -> float:
    """The way that the tour is expected to save, of the horizon."""
    for site in range(len(left)):
        left[site] = masses[site]
    saved, ahead = 0.0, sites.horizon
    for stop in stops:
        while here != stop:
            to = sites.hops[here, stop]
            ahead, here, found = ahead - sites.lengths[here, to], to, 0.0
            if ahead <= 0:
                return saved
            for i in range(sites.smelled.shape[1]):
                part = left[sites.smelled[here, i]] * sites.chances[here, i]
                left[sites.smelled[here, i]] -= part
                found += part
            saved += found * ahead
    return saved


@kernel
def _improve(
    sites: Sites,
    masses: Floats,
    here: int,
    stops: Numbers,
    offers: Numbers,
    changes: Numbers,
    tried: Numbers,
    left: Floats,
) -> None:
    """A change reverses a stretch of stops, or moves one stop, which may give way to an offer."""
    best = worth(sites, masses, here, stops, left)
    for attempt in range(len(changes)):
        kind, one, other = changes[attempt, 0] % 3, changes[attempt, 1], changes[attempt, 2]
        way = 1 if other > one else -1
        for i in range(len(stops)):
            tried[i] = stops[i]
        for i in range(one, other, way):
            tried[i] = stops[i + way] if kind < 2 else stops[one + other - i]
        tried[other] = offers[attempt] if kind == 0 else stops[one]
        value = worth(sites, masses, here, tried, left)
        if value > best * (1 + 1e-3):
            best = value
            for i in range(len(stops)):
                stops[i] = tried[i]
