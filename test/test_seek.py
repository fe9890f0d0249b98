"""The policy `seek`, its tour and its blur."""

import numpy as np
import pytest

from olfactory_pursuit import Searcher, load_world
from olfactory_pursuit.model.blur import Blur
from olfactory_pursuit.policies import tour

from .test_real_air import HALL


def two_rooms():
    """With a door at the bottom."""
    floor = np.zeros((18, 35), np.bool_)
    floor[1:-1, 1:-1] = True
    floor[4:, 17] = False
    return floor


def test_the_blur_is_plain_diffusion_that_stops_at_walls():
    floor = two_rooms()
    plain = np.random.default_rng(0).random(floor.shape) * floor
    blurred = Blur(floor, False)(plain, 2.0)
    for _ in range(10):
        shifts = [(1, 0), (-1, 0), (1, 1), (-1, 1)]
        flows = [(np.roll(plain, *each) - plain) * np.roll(floor, *each) for each in shifts]
        plain = plain + 0.2 * sum(flows) * floor
    assert np.allclose(blurred, plain)


def test_a_tour_is_worth_what_it_finds_times_the_way_that_is_left():
    sites, rng = tour.Tour(two_rooms(), False, 0.25)._sites, np.random.default_rng(0)
    masses, stops = rng.random(len(sites.hops)), rng.integers(0, len(sites.hops), 6)
    path = [0]
    for stop in stops:
        while path[-1] != stop:
            path.append(sites.hops[path[-1], stop])
    chances = np.zeros(sites.hops.shape)
    np.put_along_axis(chances, sites.smelled, sites.chances, 1)
    left = np.cumprod(1 - chances[path[1:]], axis=0) @ masses
    ahead = np.maximum(sites.horizon - np.cumsum(sites.lengths[path[:-1], path[1:]]), 0)
    plain = -np.diff(left, prepend=masses.sum()) @ ahead
    assert tour.worth(sites, masses, 0, stops, masses.copy()) == pytest.approx(plain)


def test_a_tour_takes_in_a_small_chance_nearby_before_it_leaves():
    floor = np.ones((3, 160), np.bool_)
    belief = np.zeros(floor.shape)
    belief[:, :4], belief[:, 60:] = 5, 0.1
    assert tour.Tour(floor, False, 0.25).next_stop(belief.ravel(), 20) % 160 < 20


@pytest.mark.parametrize("capture", ["target_found", "belief"])
def test_in_clean_air_it_goes_everywhere_and_claims_nothing(capture):
    searcher, places = Searcher(load_world("leak", HALL | {"capture.source": capture})), [(0, 0)]
    for step in range(250):
        searcher.observe(step, places[-1], 0.0)
        places.append(searcher.plan())
    belief = searcher.belief()
    cells = np.add.outer(1j * belief.y, belief.x).ravel()
    assert abs(cells[:, None] - np.array(places) @ (1, 1j)).min(axis=1).max() < 1
    assert capture == "target_found" or not searcher.estimate().is_claim
