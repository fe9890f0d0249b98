"""A beam search for the route on which the target is noticed soonest.

A route is judged by the belief that it leaves as long as nothing is smelled. Its cost is the time
so far, each step weighed by the chance that the search is still on, and a guess at the rest: the
walk to what is left, and (Σ √(belief × toil))², which is what searching it at random would take.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...belief.kernels.simd import (
    LANES,
    aligned_zeros,
    load,
    multiply_add,
    square_root,
    store,
    total,
    zeros,
)
from ...jit import kernel
from .legs import END, MIDDLE, NO_LEG, SHAPE, Integers, Legs

Numbers = NDArray[np.float64]

# A route ends once the chance that the target has escaped it is this small.
ENOUGH = 0.08
# No patch holds less, which keeps slow denormal numbers away.
TRACE = 1e-12
CELL, HEADING, PARENT, LEG = range(4)
SPENT, LEFT, COST = range(3)


class Terrain(NamedTuple):
    """What a route is judged by. Tables are at [post, patch], as those of the survey."""

    legs: Legs
    patch_of_cell: Integers
    post_of_cell: Integers
    escapes: Floats
    """The root of the chance that a target goes unnoticed for half a leg."""
    distances: Floats
    toil: Floats
    """[patch] → the root of the steps that it takes to search."""
    borders: NDArray[np.uint32]
    crossings: Floats
    """[border] → the share of each of its two patches that crosses it during a leg."""
    walk: float
    """The steps that each cell of distance adds for a target that is yet to be noticed."""
    chase: float
    """The same for one that has just been."""


class Beam(NamedTuple):
    """Scratch space. An offer is the best longer route that ends in a patch."""

    nodes: Integers
    """[legs so far, place in the beam] → CELL, HEADING, PARENT, LEG."""
    accounts: Numbers
    """At the same indices: the steps SPENT, and the belief that is LEFT."""
    roots: Floats
    """[legs so far modulo 2, place in the beam, patch] → the root of the unnoticed belief."""
    unmoved: Floats
    offers: Integers
    """The last is kept for the earlier plan."""
    bids: Numbers
    """[offer] → SPENT, LEFT, COST."""
    ranking: Integers

    @classmethod
    def build(cls, terrain: Terrain, width: int, depth: int) -> "Beam":
        patches = len(terrain.toil)
        return cls(
            np.zeros((depth + 1, width, 4), np.int64),
            np.zeros((depth + 1, width, 2)),
            aligned_zeros(2, width, patches),
            aligned_zeros(patches),
            np.zeros((patches + 1, 4), np.int64),
            np.zeros((patches + 1, 3)),
            np.zeros(width, np.int64),
        )


@kernel
def search(
    terrain: Terrain,
    beam: Beam,
    masses: Numbers,
    cell: int,
    heading: int,
    route: Integers,
    known: int,
) -> int:
    """Fill `route` with the best legs for this belief in each patch, and return their number.

    Its first `known` legs are an earlier plan. That stays in the beam, so that it is given up only
    for a better one.
    """
    for patch in range(len(masses)):
        beam.roots[0, 0, patch] = np.sqrt(masses[patch] + TRACE)
    beam.nodes[0, 0, CELL], beam.nodes[0, 0, HEADING] = cell, heading
    beam.accounts[0, 0, SPENT], beam.accounts[0, 0, LEFT] = 0.0, 1.0
    count, depth, faithful = 1, 0, 0
    while depth < len(route) and beam.accounts[depth, 0, LEFT] > ENOUGH:
        kept = route[depth] if depth < known else NO_LEG
        _make_offers(terrain, beam, depth, count, faithful, kept)
        count = _rank(beam, kept != NO_LEG)
        if count == 0:
            break
        depth += 1
        for place in range(count):
            _accept(terrain, beam, depth, place)
            if beam.ranking[place] == len(beam.offers) - 1:
                faithful = place
    place = 0
    for back in range(depth, 0, -1):
        route[back - 1], place = beam.nodes[back, place, LEG], beam.nodes[back, place, PARENT]
    return depth


@kernel
def _make_offers(
    terrain: Terrain, beam: Beam, depth: int, count: int, faithful: int, kept: int
) -> None:
    legs, offers, bids, posts = terrain.legs, beam.offers, beam.bids, terrain.post_of_cell
    escapes, distances, toil = terrain.escapes, terrain.distances, terrain.toil
    roots, accounts = beam.roots[depth % 2], beam.accounts[depth]
    for offer in range(len(bids)):
        bids[offer, COST] = np.inf
    for place in range(count):
        ways, heading = (
            legs.from_cell[beam.nodes[depth, place, CELL]],
            beam.nodes[depth, place, HEADING],
        )
        for leg in range(len(ways)):
            shape, cell = ways[leg, SHAPE], ways[leg, END]
            if shape == NO_LEG:
                break
            middle, end = posts[ways[leg, MIDDLE]], posts[cell]
            mass = spread = far = was_far = zeros()
            for patch in range(0, len(toil), LANES):
                root, distance = load(roots, (place, patch)), load(distances, (end, patch))
                was_far = multiply_add(root * root, distance, was_far)
                root = root * load(escapes, (middle, patch)) * load(escapes, (end, patch))
                mass = multiply_add(root, root, mass)
                spread = multiply_add(root, load(toil, (patch,)), spread)
                far = multiply_add(root * root, distance, far)
            left = total(mass)
            spent = accounts[place, SPENT] + terrain.chase * total(was_far - far)
            spent += legs.durations[heading, shape] * (accounts[place, LEFT] + left) / 2
            cost = spent + total(spread) ** 2 + terrain.walk * total(far)
            is_faithful = place == faithful and leg == kept
            offer = len(offers) - 1 if is_faithful else terrain.patch_of_cell[cell]
            if cost < bids[offer, COST]:
                bids[offer, COST], bids[offer, SPENT], bids[offer, LEFT] = cost, spent, left
                offers[offer, CELL], offers[offer, HEADING] = cell, legs.moves[shape, -1]
                offers[offer, PARENT], offers[offer, LEG] = place, leg


@kernel
def _rank(beam: Beam, keeps_last: bool) -> int:
    """Put the cheapest offers in `ranking`, in order, and return how many those are."""
    bids, ranking, count = beam.bids, beam.ranking, 0
    for offer in range(len(bids)):
        cost = bids[offer, COST]
        if cost == np.inf:
            continue
        if count < len(ranking):
            count += 1
        elif cost >= bids[ranking[-1], COST] and not (keeps_last and offer == len(bids) - 1):
            continue
        place = count - 1
        while place > 0 and cost < bids[ranking[place - 1], COST]:
            ranking[place] = ranking[place - 1]
            place -= 1
        ranking[place] = offer
    return count


@kernel
def _accept(terrain: Terrain, beam: Beam, depth: int, place: int) -> None:
    """Make a node of an offer, and let its targets move on."""
    offer, node = beam.ranking[place], beam.nodes[depth, place]
    for field in range(len(node)):
        node[field] = beam.offers[offer, field]
    for field in (SPENT, LEFT):
        beam.accounts[depth, place, field] = beam.bids[offer, field]
    leg = terrain.legs.from_cell[beam.nodes[depth - 1, node[PARENT], CELL], node[LEG]]
    middle, end = terrain.post_of_cell[leg[MIDDLE]], terrain.post_of_cell[leg[END]]
    before, mass = beam.roots[1 - depth % 2, node[PARENT]], beam.roots[depth % 2, place]
    unmoved, escapes = beam.unmoved, terrain.escapes
    for patch in range(0, len(mass), LANES):
        root = load(before, (patch,)) * load(escapes, (middle, patch)) * load(escapes, (end, patch))
        store(mass, (patch,), root * root + TRACE)
        store(unmoved, (patch,), root * root)
    borders, crossings = terrain.borders, terrain.crossings
    for border in range(len(borders)):
        one, other = borders[border, 0], borders[border, 1]
        flow = unmoved[one] * crossings[border, 0] - unmoved[other] * crossings[border, 1]
        mass[one] -= flow
        mass[other] += flow
    for patch in range(0, len(mass), LANES):
        store(mass, (patch,), square_root(load(mass, (patch,))))
