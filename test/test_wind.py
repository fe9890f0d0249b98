"""Wind, a sensor's errors, and a search with no lucky start."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import k0

from benchmark.scenarios import paths
from olfactory_pursuit import InputError, evaluate, load_world
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.sensing.wind import MeanWind, from_vane
from olfactory_pursuit.settings import parse_assignments
from olfactory_pursuit.settings.robot import WindSettings
from olfactory_pursuit.settings.world_file import parse_world
from olfactory_pursuit.simulation.world import World

from .support import model_of, world


def whiffs(settings, sensor, steps):
    """With the target at rest in the cell (20, 20)."""
    truth = World.build(settings)
    truth.start(0, 0)
    truth.target.position[:] = 20, 20
    return np.array([truth.step(*sensor) or truth.detected for _ in range(steps)])[100:]


def test_the_likelihood_in_a_wind_is_that_of_the_first_infotaxis():
    values = {"odor.wind": [0.6, 0], "odor.lifetime": 30, "arena.cell": 0.5, "step_period": 0.5}
    chance, diffusivity = model_of(values).likelihood((25, 25), True)[0], 3**2 / 30
    length = math.sqrt(3**2 / (1 + 0.6**2 * 30 / (4 * diffusivity)))
    for column, downwind in ((17, 4), (33, -4)):
        mu = 0.5 * math.exp(0.6 * downwind / (2 * diffusivity)) * k0(4 / length) / math.log(12)
        assert chance[25, column] == pytest.approx(-math.expm1(-mu))


@pytest.mark.parametrize("sensor", [(26, 17), (23, 20), (17, 21)])
def test_without_gusts_the_puffs_meet_that_likelihood(sensor):
    values = {"odor.meander": 0, "odor.wind": [0.8, -0.4], "odor.length_scale": 5}
    settings = load_world("windy", values | {"target.speed": 0, "odor.rate": 1})
    expected = PursuitModel.from_settings(settings).likelihood(sensor, True)[0, 20, 20]
    assert whiffs(settings, sensor, 8000).mean() == pytest.approx(expected, rel=0.12, abs=0.01)


def test_a_meandering_plume_comes_in_bursts_and_is_there_from_the_start():
    settings = load_world("windy", {"target.speed": 0})
    seen = whiffs(settings, (32, 20), 8000)
    expected = PursuitModel.from_settings(settings).likelihood((32, 20), True)[0, 20, 20]
    assert seen.mean() == pytest.approx(expected, rel=0.35)
    assert seen[1:][seen[:-1]].mean() > 1.5 * seen.mean()
    truth = World.build(settings)
    truth.start(0, 0)
    assert (truth.plume.tracers[:, 0] - truth.target.position[0]).mean() > 8


def test_a_robot_that_ignores_the_wind_is_slower():
    aware, unaware = (
        evaluate(load_world("windy", values), 100, jobs=1).steps.mean()
        for values in ({}, {"assume.odor.wind": [0, 0]})
    )
    assert aware < 0.6 * unaware


@pytest.mark.parametrize("sensor", [(22, 20), (45, 45)])
def test_the_sensors_errors_are_the_same_in_the_world_and_in_the_likelihood(sensor):
    values = {"target.speed": 0, "odor.false_positive": 0.1, "odor.false_negative": 0.3}
    clean = model_of().likelihood(sensor, True)[0, 20, 20]
    expected = clean * 0.7 + (1 - clean) * 0.1
    assert model_of(values).likelihood(sensor, True)[0, 20, 20] == pytest.approx(expected)
    assert model_of(values).likelihood(sensor, False)[0, 20, 20] == pytest.approx(1 - expected)
    assert whiffs(world(values), sensor, 6000).mean() == pytest.approx(expected, abs=0.02)


def test_modelling_false_alarms_pays():
    values = {"odor.false_positive": 0.02, "search.start": "uniform", "max_steps": 3000}
    aware, unaware = (
        evaluate(load_world("stationary", values | told), 300, jobs=1).steps.mean()
        for told in ({}, {"assume.odor.false_positive": 0})
    )
    assert aware < 0.9 * unaware


def test_with_a_uniform_start_the_robot_patrols_until_it_smells_something():
    no_odor = {"odor.rate": 1e-9, "assume.odor.rate": 1, "search.start": "uniform"}
    path = max(paths(load_world("stationary", no_odor | {"max_steps": 400}), 3), key=len)
    assert len({(x // 13, y // 13) for x, y in path}) == 16


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({}, (0, -2)),
        ({"convention": "downwind"}, (0, 2)),
        ({"clockwise": True}, (0, 2)),
    ],
)
def test_an_anemometers_conventions(values, expected):
    assert from_vane(2, math.pi / 2, WindSettings(**values)) == pytest.approx(expected)


def test_the_mean_wind_holds_still_in_gusts_and_follows_a_shift():
    mean, values = MeanWind(WindSettings()), []
    for tick in range(2000):
        mean.add(tick / 10, (1.0 if tick < 1000 else -1.0, 0.5 * (-1) ** tick))
        values.append(mean.value)
    assert len(set(values[200:1000])) == 1 and values[999] == pytest.approx((1, 0), abs=0.05)
    assert values[-1] == pytest.approx((-1, 0), abs=0.07)


@given(st.sampled_from(["odor.wind", "learn"]), st.text("[], .-01e'rate\n{:", max_size=12))
def test_any_list_is_read_or_refused(key, text):
    for read in (
        lambda: parse_assignments([f"{key}={text}"]),
        lambda: parse_world(f"/**:\n ros__parameters:\n  {key}: {text}".encode()),
    ):
        try:
            assert isinstance(read()[key], tuple)
        except InputError as error:
            assert "\n" not in str(error)


def test_lists_read_alike_in_every_spelling():
    text = (
        b"/**:\n ros__parameters:\n  odor.wind: [1, -5e-1]\n  learn:\n   - Rate\n   - persistence"
    )
    expected = {"odor.wind": (1, -0.5), "learn": ("persistence", "rate")}
    assert parse_world(text) == expected
    assert parse_assignments(["odor.wind=[1.0,-0.5]", "learn=[rate, 'persistence']"]) == expected
    for bad in ("odor.wind=1,5", "odor.wind=[1]", "odor.wind=[1,nan]", "learn=[speed]"):
        with pytest.raises(InputError, match="must be"):
            parse_assignments([bad])
