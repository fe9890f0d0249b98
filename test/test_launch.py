"""What the launch files decide. Running them takes launch_ros: see ros/installed/."""

import pytest
import yaml

from olfactory_pursuit import InputError, evaluate, load_world
from olfactory_pursuit.driving.pace import pace_warning
from olfactory_pursuit.files import bundled
from olfactory_pursuit.nodes.launching.arguments import (
    ARGUMENTS,
    ROBOT_ARGUMENTS,
    meant_for_us,
    read_arguments,
    read_robot_arguments,
)
from olfactory_pursuit.nodes.launching.graph import NodeGraph
from olfactory_pursuit.nodes.launching.rviz import rviz_config
from olfactory_pursuit.settings import settings_from

from .support import world

DEFAULTS = {name: default for name, (default, _) in ARGUMENTS.items()}


def test_launch_and_sim_start_the_same_graph():
    given = {"seed": "1", "policy": "greedy", "namespace": "a/b", "odor.rate": "1e-05"}
    graph, with_rviz = read_arguments(DEFAULTS | given | {"an_includers_argument": "x"})
    values = {"seed": 1, "policy.name": "greedy", "odor.rate": 1e-5, "sim.exit_at_end": True}
    assert (graph, with_rviz) == (NodeGraph.for_simulation("discrete", values, "/a/b"), False)


def test_the_parameters_carry_every_setting():
    graph = NodeGraph.for_simulation("discrete", {"arena.frame": "map", "assume.odor.rate": 2})
    parameters = graph.parameters
    assert parameters.pop("use_sim_time") is False
    assert settings_from(parameters) == graph.settings


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"rviz": "maybe"}, "true or false"),
        ({"rviz": "true"}, "rviz2 is not installed"),
        ({"odor.rat": "2"}, "odor.rate"),
        ({"namespace": "a b"}, "not a ROS name"),
    ],
)
def test_bad_arguments_are_refused(given, words, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=words):
        read_arguments(DEFAULTS | given)


def test_the_rviz_config_follows_the_frame_and_the_size_of_the_arena():
    usual, small = (
        yaml.safe_load(rviz_config(world(values)).read_text())["Visualization Manager"]
        for values in ({}, {"arena.frame": "map", "arena.cell": 0.5})
    )
    assert small["Global Options"]["Fixed Frame"] == "map"
    assert small["Views"]["Current"]["Scale"] == 2 * usual["Views"]["Current"]["Scale"]


ROBOT_DEFAULTS = {name: default for name, (default, _) in ROBOT_ARGUMENTS.items()}
ROBOTS = [path.stem for path in sorted(bundled("config", "robots").glob("*.yaml"))]


@pytest.mark.parametrize("config", ROBOTS)
def test_a_bundled_robot_waits_for_start_and_keeps_up(config):
    given = {"config": config, "sensor.serial.port": "/dev/ttyUSB7"}
    settings = read_robot_arguments(ROBOT_DEFAULTS | given)[0].settings
    assert settings.sensor.serial.port == "/dev/ttyUSB7" and not settings.autostart
    assert pace_warning(settings) is None


@pytest.mark.parametrize("config", ROBOTS)
def test_a_robots_file_can_be_rehearsed_as_it_is(config):
    assert evaluate(load_world(config, {"max_steps": 300}), 6, jobs=1).captured.any()
    simulated = NodeGraph.for_simulation(config, {}).settings
    assert (simulated.sensor.source, simulated.pose.source) == ("topic", "odom")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "give config:="),
        ({"config": "discrete"}, "cannot wrap round"),
        ({"config": "room", "sim.fast": "true"}, "watchdogs"),
        ({"config": "room", "sensor.source": "serial"}, "sensor.serial.port"),
    ],
)
def test_a_robot_is_not_launched_with(given, words):
    with pytest.raises(InputError, match=words):
        read_robot_arguments(ROBOT_DEFAULTS | given)


NAV2S = {"autostart": "true", "seed": "7", "policy": "random", "rviz": "true", "config": "room"}


@pytest.mark.parametrize(
    ("configurations", "handed", "typed", "ours"),
    [
        (NAV2S, ["config"], [], {"config": "room"}),
        (NAV2S, ["config"], ["autostart:=true"], {"config": "room"}),
        (NAV2S, ["autostart"], [], {"config": "room", "autostart": "true"}),
        ({"autostart": "true"}, None, [], {}),
        ({"autostart": "true"}, None, ["autostart:=true"], {"autostart": "true"}),
        ({"odor.rate": "2", "arena.x": "1"}, [], ["odor.rate:=2"], {"odor.rate": "2"}),
        ({"global_params": [("autostart", 1), ("use_sim_time", 1)]}, [], [], {"use_sim_time": 1}),
        ({"ros_namespace": "/a", "namespace": ""}, [], [], {"namespace": "/a"}),
        ({"ros_namespace": "/a", "namespace": "b"}, ["namespace"], [], {"namespace": "b"}),
    ],
)
def test_what_a_parent_sets_for_others_is_not_ours(configurations, handed, typed, ours):
    assert meant_for_us(configurations, handed, typed) == ours
