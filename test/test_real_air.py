"""The belief and the policy of `air.model: field`."""

import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies

from olfactory_pursuit import Searcher, evaluate, load_world
from olfactory_pursuit.belief.air import closeness, likelihood, peak, trail, weights
from olfactory_pursuit.belief.air.whiffs import Climbs, Levels
from olfactory_pursuit.belief.region import likeliest_region
from olfactory_pursuit.belief.runs import runs_of
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.sensing.sample import Sample
from olfactory_pursuit.sensing.sampler import Reading, Sampler

# From x = -3 to 3 m and y = -2 to 2 m.
HALL = {"arena.map": "", "arena.boundary": "walls", "arena.width": 25, "arena.height": 17}
HALL |= {"arena.x": 0.0, "arena.y": 0.0}
SOURCE, WIND = (-2.0, 0.75), (0.3, 0.0)
BOTH = pytest.mark.parametrize("world", ["leak", "ventilated"])


def searcher_in(world, values=None):
    return Searcher(load_world(world, HALL | (values or {})))


def plume(x, y, source=SOURCE):
    """In ppm. It is a Gaussian one, which is not the robot's model."""
    along, across = x - source[0], y - source[1]
    width = 0.15 + 0.12 * np.maximum(along, 0)
    return 3 / width * np.exp(-(across**2 + np.minimum(along, 0) ** 2) / (2 * width**2))


def cloud(x, y):
    """In ppm, in still air."""
    return 20 * math.exp(-math.dist((x, y), SOURCE) / 0.5)


def search(searcher, scale=1.0, wind=WIND, gas=plume):
    """Returns the steps that it took, and where it ended."""
    place, must_claim = (2.5, -1.5), searcher.settings.capture.source == "belief"
    for step in range(300):
        searcher.observe(step, place, scale * gas(*place), wind)
        if searcher.estimate().is_claim if must_claim else math.dist(place, SOURCE) <= 0.5:
            break
        place = searcher.plan()
    return step, place


def share_in_90(searcher):
    return likeliest_region(searcher.belief().probability, 0.9).mean()


@pytest.mark.parametrize("scale", [0.2, 1, 100])
def test_a_source_of_any_strength_is_found_soon(scale):
    steps, _ = search(searcher_in("leak"), scale)
    assert steps < 60  # The shortest way is 25, and a sweep of the hall about 100.


@pytest.mark.parametrize(("wind", "gas", "bar"), [(WIND, plume, 0.9), (None, cloud, 0.7)])
def test_a_claim_is_made_at_the_source(wind, gas, bar):
    searcher = searcher_in("leak", {"capture.source": "belief", "capture.belief": bar})
    _, place = search(searcher, wind=wind, gas=gas)
    assert searcher.estimate().is_claim and searcher.estimate().confidence >= bar
    assert math.dist(place, SOURCE) < 0.75


@BOTH
@pytest.mark.parametrize("told_by", ["anemometer", "file"])
def test_odor_points_upwind(world, told_by, tmp_path):
    file = tmp_path / "wind.npz"
    np.savez(file, wind=np.broadcast_to(WIND, (10, 14, 2)), origin=[-3.5, -2.5], cell=0.5)
    searcher = searcher_in(world, {"air.file": str(file)} if told_by == "file" else {})
    for step, y in enumerate(np.arange(-1.5, 1.6, 0.25)):
        searcher.observe(step, (0, y), plume(0, y), None if told_by == "file" else WIND)
    belief, layers = searcher.belief(), searcher.tracker.layers()
    upwind = belief.probability[:, belief.x < 0]
    assert upwind.sum() > 1.5 * belief.probability[:, belief.x > 0].sum()
    assert upwind[belief.y > 0].sum() > upwind[belief.y < 0].sum()
    assert layers["wind_x"][8, 12] == pytest.approx(0.3, abs=0.03)
    assert layers["plume"][11, 12] > layers["plume"][2, 12]


@BOTH
@pytest.mark.parametrize("whiffs", [0, 0.03])
def test_the_source_is_not_thought_to_hide_from_fixed_sensors(world, whiffs):
    searcher, rng = searcher_in(world, {"capture.source": "belief"}), np.random.default_rng(0)
    places = [(x, y) for x in (-2, 0, 2) for y in (-1, 1)]
    for step in range(200):
        for place in places:
            searcher.observe(step, place, 2.0 * (rng.random() < whiffs), sensor=str(place))
    belief = searcher.belief().probability
    beside_sensors = belief[np.ix_([3, 4, 5, 11, 12, 13], [3, 4, 5, 11, 12, 13, 19, 20, 21])]
    assert beside_sensors.mean() > 0.4 * belief.mean()
    assert share_in_90(searcher) > 0.6


@BOTH
def test_readings_that_fit_no_source_widen_the_belief_and_are_reported(world):
    def sweep(reading):
        searcher = searcher_in(world, {"capture.source": "belief"})
        lanes = [(x, y * (-1) ** int(x)) for x in range(-3, 4) for y in np.arange(-2, 2.1, 0.25)]
        for step, place in enumerate(lanes):
            searcher.observe(step, place, reading(*place), WIND)
            searcher.belief()
        return searcher

    rng = np.random.default_rng(0)
    sane, wild = sweep(plume), sweep(lambda x, y: 10 ** rng.uniform(-2, 4))
    assert not sane.tracker.trouble
    assert "widened" in wild.tracker.trouble
    assert wild.estimate().confidence < 0.5
    wild.reset()
    assert not wild.tracker.trouble


_READINGS = strategies.sampled_from([0, 0.1, 0.6, 30, 1e30, -5, math.nan])
_WINDS = strategies.none() | strategies.tuples(*[strategies.floats(-50, 50)] * 2)
_STEPS = strategies.tuples(
    strategies.sampled_from([0, 0.3, 1, 1, 40]),
    strategies.tuples(strategies.floats(-0.7, 0.7), strategies.floats(-0.5, 0.5)),
    _READINGS,
    _WINDS,
    strategies.sampled_from(["", "", "a"]),
)
_VARIANTS = [{}, {"target.motion": "lattice"}, {"arena.boundary": "periodic"}]
_VARIANTS += [{"capture.source": "belief"}]


@BOTH
@settings(max_examples=15, deadline=None, derandomize=True)
@given(strategies.sampled_from(_VARIANTS), strategies.lists(_STEPS, max_size=12))
def test_any_readings_leave_a_belief_and_a_move(world, variant, steps):
    searcher, now = searcher_in(world, {"arena.width": 7, "arena.height": 5} | variant), 0.0
    for pause, place, reading, wind, sensor in steps:
        searcher.observe(now := now + pause, place, reading, wind, sensor)
        belief = searcher.belief().probability
        assert belief.sum() == pytest.approx(1) and belief.min() >= 0
        assert 0 <= searcher.estimate().confidence <= 1
        assert all(np.isfinite(plane).all() for plane in searcher.tracker.layers().values())
        assert searcher.tracker.arena.cell_at(searcher.plan()) is not None


def test_patches_that_are_weighed_anew_leave_the_plain_sum():
    searcher = searcher_in("leak")
    search(searcher)
    source = searcher.tracker.target
    parts = [patch.part for patch in source.patches.values() if patch.part]
    plain = sum(weight * table[codes].astype(int) for codes, table, weight in parts)
    assert np.array_equal(source._sums, plain)


def test_footprints_are_rounded_to_the_nearest_level():
    logs = np.random.default_rng(0).uniform(-14, 8, 200)
    codes = likelihood.codes_of(np.exp(logs), np.zeros(200))
    nearest = abs(logs[:, None] - likelihood.LEVELS).argmin(axis=1)
    assert np.array_equal(codes % len(likelihood.LEVELS), nearest)


@pytest.mark.parametrize("motion", ["continuous", "lattice"])
def test_a_moving_target_keeps_its_belief_and_its_speed(motion):
    world = load_world("ventilated", HALL | {"target.motion": motion, "target.speed": 0.25})
    runs = runs_of(PursuitModel.from_settings(world), world)
    assert np.allclose(runs.moves.sum(axis=0), 1) and np.allclose(runs.turns.sum(axis=0), 1)
    for heading, direction in enumerate(runs.directions):
        before = np.zeros((len(runs.turns), 17, 25))
        before[heading, 8, 12] = 1
        after = (runs.moves @ before.ravel()).reshape(before.shape).sum(axis=0)
        mean = after.sum(axis=0) @ np.arange(25) - 12, after.sum(axis=1) @ np.arange(17) - 8
        assert mean == pytest.approx(direction, abs=1e-5)


@pytest.mark.parametrize("is_slow", [False, True])
def test_there_is_a_weight_for_each_pair_of_facts(is_slow):
    assert weights.table("trail", is_slow).shape == (len(trail.OF_PLACE), len(trail.OF_SAMPLE))
    assert weights.table("peak", is_slow).shape == (len(peak.OF_PLACE), len(peak.OF_SEARCH))
    assert weights.table("near", is_slow).shape == (1, len(trail.OF_SAMPLE) + 1)


def test_a_second_look_changes_the_odds_of_what_is_within_reach():
    places, reach = np.array([0.1, 0.1, 0.8]), np.array([1.0, 1.0, 0.0])
    assert closeness.facts(places, reach, np.zeros(0)) == pytest.approx([math.log(1 / 4)])
    assert closeness.corrected(places, reach, math.log(4)) == pytest.approx([0.25, 0.25, 0.5])


def test_a_moving_target_is_not_thought_to_gather_in_corners():
    world = load_world("ventilated", HALL)
    step, belief = runs_of(PursuitModel.from_settings(world), world).step(), np.ones(8 * 17 * 25)
    for _ in range(200):
        belief = step @ belief
    assert belief == pytest.approx(1, abs=1e-3)


def read_all(sensor, strengths):
    samples = (Sample(0, 0, 0, each, int(each >= 1), each) for each in strengths)
    return [sensor.read(sample, 1) for sample in samples]


def test_a_faint_reading_counts_only_above_the_sensors_noise():
    assert read_all(Levels(), [0.0] * 9 + [0.3])[-1][0] == 0.3
    assert read_all(Levels(), [0.2, 0.1] * 5 + [0.3])[-1][0] == 0


def test_a_sensors_recovery_is_not_taken_for_odor():
    assert read_all(Levels(), 100 * 0.8 ** np.arange(10))[-1][0] == 0


def read_slowly(gases, gain=1.0, units=None):
    """By a sensor that has a baseline, and a detection whenever it climbs by 0.1."""
    reader, shown, results = Climbs(load_world("leak"), [] if units is None else units), 0.0, []
    for gas in gases:
        shown += (climb := (shown - gas) * math.expm1(-1 / (3 if gas > shown else 15)))
        sample = Sample(0, 0, 0, 400 + gain * shown, int(climb > 0.1), max(10 * climb, 0))
        results.append(reader.read(sample, 1))
    return np.array(results)


@pytest.mark.parametrize("gain", [1, -3])
def test_a_slow_sensors_lag_is_undone_on_the_way_up_and_down(gain):
    gases = np.array([0, 0, 50, 50, 100, 0, 0, 20, 20, 70] + [0] * 200)
    strengths, faintest = read_slowly(gases, gain).T
    assert strengths == pytest.approx(10 * gases, rel=1e-6)
    assert faintest[5] > 40 and faintest[-1] == 1  # It is deaf while it recovers.


@pytest.mark.parametrize(("model", "value"), [("field", 1.0), ("paper", 9.0)])
def test_this_belief_gets_a_slow_sensors_last_reading(model, value):
    sampler = Sampler(load_world("leak", {"sensor.detector": "onset", "air.model": model}))
    for tenth, each in enumerate([0.0] * 5 + [9.0] + [1.0] * 5):
        sample = sampler.add_both(tenth * 10**8, (0, 0), Reading(False, each, 0.0))
    assert sample.value == value


def test_slow_sensors_of_one_kind_share_a_unit():
    units = []
    plain, keen, other = (read_slowly([0, 50], gain, units)[1, 0] for gain in (1, 2, 1000))
    assert keen == pytest.approx(2 * plain) and other == pytest.approx(plain)


def test_a_slow_sensors_drift_is_no_gas():
    assert not read_slowly([0, 5, 0, 0, *np.arange(400) * 0.02])[100:, 0].any()


@pytest.mark.parametrize("policy", ["best", "hybrid", "greedy", "infotaxis"])
def test_each_policy_finds_a_recorded_source(policy, tmp_path):
    y, x = (np.indices((45, 65)) + 0.5) * 0.1 - np.array([2.25, 3.25])[:, None, None]
    arrays = {"concentration": plume(x, y)[None], "wind": np.broadcast_to(WIND, (45, 65, 2))}
    file = tmp_path / "hall.npz"
    np.savez(file, **arrays, source=SOURCE, origin=[-3.25, -2.25], cell=0.1, period=1.0)
    values = {"odor.plume": "recorded", "odor.file": str(file), "policy.name": policy}
    result = evaluate(load_world("leak", HALL | values | {"max_steps": 200}), episodes=2, jobs=1)
    assert all(result.captured)
