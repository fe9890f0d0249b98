"""The belief for open ground."""

import cmath
import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from numpy.testing import assert_allclose

from olfactory_pursuit import InputError, load_world
from olfactory_pursuit.belief.open_air import kernels, plumes
from olfactory_pursuit.belief.open_air.winds import WindHistory
from olfactory_pursuit.belief.open_air.worth import Worth
from olfactory_pursuit.belief.region import likeliest_region
from olfactory_pursuit.belief.runs import runs_of
from olfactory_pursuit.belief.tracker import make_tracker
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.sensing.sample import Sample

SMALL = {"arena.width": 15, "arena.height": 15, "arena.cell": 8, "target.capture_radius": 12}
RING = [50 * cmath.exp(1j * math.tau * each / 8) for each in range(8)]
SEEDS = strategies.integers(0, 2**32 - 1)


def wedge(source, place, wind):
    return 8.0 * (abs(cmath.phase((place - source) / wind)) < 0.3)


def watched(strength, minutes=48, values=None):
    """A ring of sensors, in a wind that goes round every 24 minutes."""
    tracker = make_tracker(load_world("methane_site", SMALL | (values or {})))
    for minute in range(minutes):
        wind = 3 * cmath.exp(1j * math.tau * (minute + 0.5) / 24)
        for name, place in enumerate(RING):
            feed(tracker, minute, place, strength(minute, place, wind), wind, str(name))
    return tracker


def feed(tracker, minute, place, strength, wind, name=""):
    wind = None if wind is None else (wind.real, wind.imag)
    reading = strength, int(strength >= 1), strength
    tracker.observe(Sample(minute * 60 * 10**9, place.real, place.imag, *reading, wind, wind, name))


def error(tracker, source):
    return abs(complex(*tracker.estimate().position) - source)


@given(SEEDS, strategies.integers(1, 3), strategies.integers(1, 11))
def test_the_kernel_weighs_as_numpy_does(seed, states, shapes):
    rng, cells, rings, width = np.random.default_rng(seed), 7, 5, 40
    belief = rng.random((states, cells, shapes, plumes.RATES), np.float32)
    arguments = (
        rng.integers(rings, size=cells),
        rng.uniform(-1, 1, (cells, shapes)).astype(np.float32),
        rng.uniform(1, 60, (rings, shapes)).astype(np.float32),
        rng.integers(width - plumes.RATES + 1, size=(rings, shapes), dtype=np.int32),
        rng.random((plumes.ANGLES, width), np.float32),
        np.zeros(shapes, np.int32),
    )
    expected = belief.copy()
    kernels.weigh_plainly(expected, *arguments)
    kernels.weigh(belief, *arguments)
    assert_allclose(belief, expected, rtol=1e-6)


@given(SEEDS)
def test_the_kernel_switches_as_numpy_does_and_loses_nothing(seed):
    rng = np.random.default_rng(seed)
    halves, (scale, stops, starts) = rng.random((2, 37), np.float32), rng.random(3).tolist()
    expected, total = halves.copy(), halves.sum(axis=0)
    kernels.switch_plainly(*expected, scale, stops, starts)
    kernels.switch(*halves, scale, stops, starts)
    assert_allclose(halves, expected, atol=1e-6)
    assert_allclose(halves.sum(axis=0), scale * total, rtol=1e-5)


@pytest.mark.parametrize("kind", range(len(plumes.KINDS)))
def test_the_chances_add_up_and_detections_thin_out_from_the_axis(kind):
    chances = plumes.chances(kind, np.arange(-10.0, 15)[None], np.linspace(0, 6, 13)[:, None])
    assert (chances > 0).all()
    assert_allclose(chances.sum(axis=0), 1, atol=1e-4)
    assert (np.diff(chances[0], axis=0) > -1e-3).all()
    assert (np.diff(chances[0], axis=1) < 0).all()


@settings(max_examples=15)
@given(
    strategies.lists(
        strategies.tuples(
            strategies.integers(0, 3000),
            strategies.complex_numbers(max_magnitude=20),
            strategies.floats(0, 1e300),
            strategies.none() | strategies.complex_numbers(max_magnitude=100),
        ),
        max_size=12,
    ),
    strategies.sampled_from([0, 0.05]),
)
def test_any_samples_leave_a_belief(samples, speed):
    values = {"arena.width": 5, "arena.height": 5, "target.speed": speed}
    tracker, minute = make_tracker(load_world("methane_site", SMALL | values)), 0
    for gap, *sample in samples:
        feed(tracker, minute := minute + gap, *sample)
    assert tracker.position().min() >= 0
    assert tracker.position().sum() == pytest.approx(1, abs=1e-4)
    assert 0 <= tracker.estimate().confidence <= 1
    assert all(np.isfinite(layer).all() for layer in tracker.layers().values())


def test_the_source_is_found_whatever_its_rate_and_its_plume_lies_downwind():
    for gain in (0.3, 30):
        tracker = watched(lambda _, *air, gain=gain: gain * wedge(16 - 8j, *air))
        assert error(tracker, 16 - 8j) <= 12
        assert tracker.trouble == ""
    plume = tracker.layers()["plume"]
    assert plume[:, 11:].sum() > 10 * plume[:, :8].sum()


def test_hours_of_clean_air_do_not_hide_a_later_leak():
    tracker = watched(lambda minute, *air: wedge(-16, *air) * (minute >= 150), 198)
    assert error(tracker, -16) <= 12


def test_one_sensor_in_one_wind_never_tells_the_distance():
    tracker = make_tracker(load_world("methane_site", SMALL))
    for minute in range(400):
        feed(tracker, minute, 48 + 0j, 8.0, 3 + 0j)
    columns = likeliest_region(tracker.position(), 0.9).any(axis=0)
    assert columns[:13].sum() >= 8
    assert tracker.estimate().confidence < 0.6


def test_detections_that_fit_no_source_leave_the_belief_wide():
    rng = np.random.default_rng(0)
    tracker = watched(lambda *_: 4.0 * (rng.random() < 0.3))
    assert likeliest_region(tracker.position(), 0.9).mean() > 0.8
    assert "fit no source" in tracker.trouble


def test_a_source_beyond_the_arena_is_suspected():
    tracker = watched(lambda _, *air: wedge(-110, *air))
    tracker.position()
    assert "edge" in tracker.trouble


def test_a_slow_source_goes_as_far_as_its_speed_and_persistence_take_it():
    values = {"arena.width": 41, "arena.height": 41, "target.speed": 0.01}
    world = load_world("methane_site", values | {"target.persistence": 1200})
    model = PursuitModel.from_settings(world)
    step, belief = runs_of(model, world).step(), np.zeros((8, 41, 41))
    belief[:, 20, 20] = 1 / 8
    for _ in range(60):
        belief = (step @ belief.ravel()).reshape(belief.shape)
    squares = (2.0 * (np.indices((41, 41)) - 20)) ** 2
    run_and_tumble = 2 * (0.01 * 1200) ** 2 * (3 - 1 + math.exp(-3))
    assert belief.sum() == pytest.approx(1, abs=1e-4)
    assert (belief.sum(axis=0) * squares).sum() == pytest.approx(run_and_tumble, rel=0.2)


def test_a_repeat_is_worth_less_than_a_new_wind():
    worth = Worth(5.0, fades=True)
    repeats = [worth.of("a", 60 * minute, 0j, 3 + 0j, True) for minute in range(100)]
    assert repeats[-1] < repeats[1] / 10
    assert worth.of("a", 6000, 0j, 3j, True) > repeats[1]


def test_far_gas_rode_an_older_wind_and_a_stale_wind_is_forgotten():
    winds = WindHistory(patience=600)
    for wind in [(3, 0)] * 5 + [(0, 3)]:
        winds.advance(60)
        winds.add(wind)
    (near, far), _ = winds.over(np.array([1.0, 500]))
    assert 0 < cmath.phase(far) < cmath.phase(near) < math.pi / 2
    winds.advance(601)
    assert not winds.is_known


def test_too_fine_an_arena_is_refused():
    values = {"arena.width": 400, "arena.height": 400, "arena.cell": 1, "target.speed": 0.01}
    with pytest.raises(InputError, match=r"limit.*arena\.cell"):
        make_tracker(load_world("methane_site", values))
