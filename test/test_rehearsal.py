"""The simulated hardware, and episodes that are played with it."""

import math

import numpy as np
import pytest

from olfactory_pursuit import evaluate, load_world
from olfactory_pursuit.belief.tracker import make_tracker
from olfactory_pursuit.model.pose import STILL, Velocity
from olfactory_pursuit.sensing.sample import Sample
from olfactory_pursuit.simulation.base import Base
from olfactory_pursuit.simulation.gas_sensor import GasSensor
from olfactory_pursuit.simulation.noise import Noise
from olfactory_pursuit.simulation.world import World

from .support import SMALL, world

SECOND = 10**9
ROOM = {"arena.width": 11, "arena.height": 11, "arena.cell": 0.5, "arena.boundary": "walls"}


def test_the_base_stops_for_an_old_command_a_wall_or_nonsense():
    base = Base(world(ROOM), 0, SECOND // 2, Noise(0, 0, 0))
    for seconds, velocity, x in ((5, 1, 0.5), (10, math.nan, 0.5), (15, 100, 2.75)):
        base.command(Velocity(velocity))
        base.advance_to(seconds * SECOND)
        assert (base.pose.x, base.velocity) == (pytest.approx(x, abs=1e-3), STILL)


@pytest.mark.parametrize("ticks", [1, 16])
def test_odometry_errs_by_the_root_of_the_way_at_any_rate(ticks):
    settings, errors = world({"base": "differential", "sim.odometry_noise": 0.01}), []
    for episode in range(400):
        base = Base(settings, 0, 9 * SECOND, Noise(0, 0, episode))
        base.command(Velocity(1.0, 5.0))
        for tick in range(1, ticks + 1):
            base.advance_to(tick * 4 * SECOND // ticks)
        assert base.odometry[1:] == pytest.approx((4, 0, 0))
        errors.append((base.pose.x - 4, base.pose.yaw))
    assert np.std(errors, axis=0) == pytest.approx((0.02, 0.02), rel=0.12)


def test_the_sensor_rises_and_recovers_with_its_time_constants():
    sensor = GasSensor(
        world({"sim.sensor_rise": 3, "sim.sensor_recovery": 15}), 0.2, Noise(0, 0, 0)
    )
    sensor.meet_whiff()
    readings = [sensor.read() for _ in range(80)]
    assert np.argmax(readings) == 4
    assert readings[4] / readings[0] == pytest.approx(math.expm1(-1 / 3) / math.expm1(-0.2 / 3))
    assert readings[79] / readings[4] == pytest.approx(math.exp(-1))


def test_a_uniform_start_is_anywhere_but_within_reach():
    truth, cells = World.build(world(SMALL | {"search.start": "uniform"})), np.zeros((11, 15))
    for episode in range(6000):
        truth.start(0, episode)
        cells[tuple(truth.target.position[::-1].astype(int))] += 1
    assert not cells[4:7, 6:9].any() and (cells > 15).sum() == 11 * 15 - 9


def test_in_the_room_the_hybrid_beats_a_random_walk_despite_the_lag():
    hybrid, walk = (
        evaluate(load_world("room", {"policy.name": name, "seed": 7}), 120, jobs=1).steps
        for name in ("hybrid", "random")
    )
    assert hybrid.mean() < 0.7 * walk.mean()


def test_without_a_detector_the_belief_may_lie_within_reach():
    nearness = {}
    for source in ("target_found", "belief"):
        tracker = make_tracker(load_world("room", {"capture.source": source}))
        for step in range(6):
            tracker.observe(Sample(step * tracker.settings.step_period_ns, 0.0, 0.0, 1.0, 1))
        nearness[source] = tracker.nearness()
    assert nearness["target_found"] == 0 and 0.4 < nearness["belief"] < 1


def test_a_wrong_belief_in_a_capture_is_a_false_claim_and_no_timeout():
    rash, careful = (
        evaluate(load_world("room", {"capture.source": "belief", "capture.belief": p}), 30, jobs=1)
        for p in (0.02, 0.6)
    )
    assert rash.captured.sum() < careful.captured.sum()
    facts = rash.summary()
    assert np.array_equal(rash.false_claims, ~rash.captured) and rash.steps.max() < 2000
    assert (facts["false_claims"], facts["timeouts"]) == (30 - rash.captured.sum(), 0)
    assert facts["mean_seconds"] == pytest.approx(rash.settings.step_period * rash.steps.mean())
