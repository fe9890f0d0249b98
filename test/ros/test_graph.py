"""The five processes together, over DDS."""

import json
import os
import re
import signal
import subprocess
import sys

import numpy as np
import pytest
import yaml
from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Odometry
from PIL import Image
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Bool, String
from visualization_msgs.msg import MarkerArray

from olfactory_pursuit import Searcher, evaluate, load_world
from olfactory_pursuit.files import bundled
from olfactory_pursuit.nodes.launching.graph import NODES, ROBOT_NODES, NodeGraph
from olfactory_pursuit.nodes.messages import codecs, qos
from olfactory_pursuit.processes import LAUNCHED_VARIABLE
from olfactory_pursuit.simulation.scene import make_world
from olfactory_pursuit.simulation.search import Search
from olfactory_pursuit.simulation.world import World

from ..support import (
    COMMAND,
    ENDLESS,
    ROOT,
    SMALL,
    STORED_POLICY,
    TINY,
    children_of,
    is_alive,
    run,
    sets,
    wait_until,
    world,
)
from .conftest import PATIENCE

ROOM = SMALL | {"arena.boundary": "walls", "arena.cell": 0.3, "step_period": 0.7}
ROOM |= {"target.speed": 0.3, "target.capture_radius": 0.3, "odor.length_scale": 0.6}
# As `sim` does, but with only the nodes that are quick to start.
SUPERVISE = """
import sys, time
from olfactory_pursuit.errors import PursuitError
from olfactory_pursuit.nodes.launching.graph import NodeGraph
from olfactory_pursuit.nodes.launching.supervisor import Supervisor
supervisor, graph = Supervisor(), NodeGraph.for_simulation("discrete", {}, "bench")
try:
    with supervisor.running(graph, ["odor_sensor", "grid_controller"]):
        while True:
            supervisor.check(), time.sleep(0.1)
except PursuitError as error:
    sys.exit(str(error))
"""


def assert_plays_the_evaluators_episode(name, seed, values, online):
    offline = evaluate(load_world(name, values | {"seed": seed}), 1, jobs=1)
    assert (online["steps"], online["captured"]) == (offline.steps[0], offline.captured[0])


@pytest.mark.parametrize(
    ("name", "seed", "values"),
    [
        ("discrete", 0, {}),
        ("continuous", 1, {"max_steps": 25}),
        ("office", 3, {"max_steps": 25, "learn": "[persistence]"}),
        ("windy", 1, {"max_steps": 25, "odor.false_positive": 0.02}),
        ("room", 2, {"max_steps": 12, "cmd_vel_type": "stamped", "arena.x": 30, "arena.y": -7}),
        ("leak", 1, {"max_steps": 10}),
        ("ventilated", 1, {"max_steps": 6}),
        ("discrete", 4, SMALL | {"policy.name": "random", "max_steps": 25}),
        ("discrete", 3, {"policy.name": "best", "max_steps": 25}),
        ("discrete", 2, TINY | {"policy.name": "pomdp", "policy.file": STORED_POLICY}),
        (
            "discrete",
            6,
            ROOM | {"arena.frame": "map", "max_steps": 25, "assume.odor.rate": "1e-05"},
        ),
    ],
)
def test_a_fast_simulation_plays_the_evaluators_episode(bench, name, seed, values):
    graph = NodeGraph.for_simulation(name, values | {"seed": seed, "sim.fast": True})
    reports = bench.listen(String, "sim/status", qos.LATCHED)
    waypoints = bench.listen(PoseStamped, "waypoint", qos.LOSSLESS)
    searcher, plans = Searcher(graph.settings), {}  # It also fills the caches for all the nodes.
    search = Search(make_world(graph.settings), searcher, seed, 0)
    while search.needs_move():
        search.go_to(plans.setdefault(search.scene.base.pose.stamp, searcher.plan()))
    # The simulator comes last, or a short episode can end before the planner has found this test.
    bench.start_all(ROBOT_NODES, None, *graph.parameter_arguments)
    bench.until(lambda: bench.node.count_publishers("waypoint"))
    bench.start("simulator", None, *graph.parameter_arguments)
    bench.until(lambda: reports and json.loads(reports[-1].data)["over"])
    assert_plays_the_evaluators_episode(name, seed, values, json.loads(reports[-1].data))
    for waypoint in bench.until(lambda: waypoints):
        stamp, *place, _ = codecs.decode_pose(waypoint, graph.settings.arena.frame, 0)
        assert place == pytest.approx(plans[stamp], abs=1e-4)


def test_the_command_plays_it_too_and_records_a_frame_for_every_step(domain, example, tmp_path):
    values, path = SMALL | {"policy.name": "chaser"}, tmp_path / "a b.gif"
    result = run("sim", "discrete", "--seed", 1, *sets(values), "--fast", "--record", path)
    (steps,) = map(int, re.findall(r"^Caught the target after (\d+) steps", result.stdout))
    assert_plays_the_evaluators_episode("discrete", 1, values, {"steps": steps, "captured": True})
    with Image.open(path) as film:
        assert film.n_frames == steps + 1


def test_a_capture_in_real_time_needs_no_clock(bench):
    values = {"arena.width": 9, "arena.height": 7, "arena.boundary": "walls", "seed": 2}
    values |= {"step_period": 0.25, "target.speed": 0, "search.start": "uniform"}
    samples, found = bench.listen(PointCloud2, "odor/sample"), bench.listen(Bool, "target_found")
    commands = bench.listen(Twist, "cmd_vel")
    bench.start_all(NODES, None, *NodeGraph.for_simulation("discrete", values).parameter_arguments)
    bench.until(lambda: found and found[-1].data and commands and commands[-1] == Twist())
    assert bench.node.count_publishers("/clock") == 0
    stamps = [codecs.stamp_of(sample) * 1e-9 for sample in samples]
    assert stamps[0] > 1.7e9
    assert np.median(np.diff(stamps)) == pytest.approx(0.25, rel=0.3)


def test_the_nodes_may_start_in_the_opposite_order(bench):
    found = bench.listen(Bool, "target_found")
    values = {"seed": 46, "use_sim_time": True, "sim.fast": True}
    for name in reversed(NODES):
        bench.start(name, values, "--params-file", bundled("sim", "worlds", "discrete.yaml"))
    bench.until(lambda: found and found[-1].data)
    steps = evaluate(world({"seed": 46}), 1).steps[0]
    bench.until(lambda: bench.health["simulator"].message == f"caught after {steps} steps")


def test_the_simulator_draws_the_worlds_own_tracers(bench):
    drawn = bench.listen(MarkerArray, "sim/markers", qos.BACKLOG)
    world_file = bundled("sim", "worlds", "continuous.yaml")
    bench.start("simulator", {"seed": 1, "max_steps": 3}, "--params-file", world_file)
    bench.until(lambda: bench.health["simulator"].message == "not caught after 3 steps")
    truth = World.build(load_world("continuous"))
    truth.start(seed=1, episode=0)
    for _ in range(3):
        truth.step(25, 25)
    markers = {marker.ns: marker for marker in drawn[-1].markers}
    points = [(point.x, point.y) for point in markers["tracers"].points]
    assert len(points) > 15 and "plume" not in markers
    assert points == pytest.approx(truth.plume.tracers - 25)


def family_of(pid):
    """The process IDs of its nodes by name, with their guard's."""
    children = children_of(pid).items()
    nodes = {name: pid for pid, words in children for name in NODES if name in words}
    return nodes | {"guard": wait_until(lambda: [*children_of(nodes["grid_controller"])])[0]}


def test_a_run_is_the_documented_graph_and_ctrl_c_leaves_no_process(bench):
    samples = bench.listen(PointCloud2, "odor/sample")
    arguments = [*COMMAND, "sim", "discrete", "--namespace", "bench", *sets(ENDLESS)]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        try:
            bench.until(lambda: samples)
            nodes = family_of(process.pid)
            assert len(set(nodes.values())) == 6
            assert_is_the_graph_in_the_docs_and_in_the_rviz_config(bench)
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=PATIENCE)[1]
        finally:
            process.terminate()
    assert process.returncode == 130
    assert "interrupted" in errors.splitlines()[-1] and "Traceback" not in errors
    wait_until(lambda: not any(map(is_alive, nodes.values())))


@pytest.mark.parametrize(
    ("victim", "number", "code", "words"),
    [
        ("grid_controller", signal.SIGKILL, 1, "grid_controller died (killed by signal 9)"),
        ("odor_sensor", signal.SIGTERM, 1, "odor_sensor died (exit code 0)"),
        ("supervisor", signal.SIGKILL, -9, ""),
    ],
)
def test_no_process_outlives_the_death_of_another(bench, victim, number, code, words):
    command = [sys.executable, "-c", SUPERVISE]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, cwd=ROOT) as process:
        try:
            bench.until(lambda: len(bench.health) == 2)
            nodes = family_of(process.pid)
            os.kill(nodes.get(victim, process.pid), number)
            errors = process.communicate(timeout=PATIENCE)[1]
        finally:
            process.terminate()
    assert process.returncode == code and words in errors and "Traceback" not in errors
    wait_until(lambda: not any(map(is_alive, nodes.values())))


def test_a_run_keeps_away_from_a_robot_on_the_same_topics(bench):
    bench.node.create_publisher(Odometry, "odom", 1)
    code, text = bench.command("sim", "discrete", "--namespace", "bench", *sets(ENDLESS))
    assert code == 2 and "already running in the namespace /bench" in text.splitlines()[-1]


def test_a_launched_run_keeps_away_too(bench, monkeypatch):
    monkeypatch.setenv(LAUNCHED_VARIABLE, "1")
    for _ in ("the simulator", "the robot"):
        bench.node.create_publisher(Odometry, "odom", 1)
    assert bench.spawn("grid_controller", {"sim.wait_for_robot": True}).wait() == 2
    assert "already running in the namespace /bench" in bench.log("grid_controller")
    del bench.processes["grid_controller"]


def assert_is_the_graph_in_the_docs_and_in_the_rviz_config(bench):
    probe, topics = bench.node, {}
    bench.until(lambda: set(NODES) <= set(bench.health))
    for name in NODES:
        topics |= dict(probe.get_publisher_names_and_types_by_node(name, "/bench"))
    live = {
        (topic.removeprefix("/bench/"), types[0].replace("/msg", ""))
        for topic, types in topics.items()
        if topic not in ("/rosout", "/parameter_events")
    }
    page = (ROOT / "docs" / "topics.md").read_text(encoding="utf-8")
    documented = set(re.findall(r"^\| `(\S+)` \| (\w+_msgs/\w+) ", page, re.MULTILINE))
    assert live == documented - {
        ("/clock", "rosgraph_msgs/Clock"),
        ("map", "nav_msgs/OccupancyGrid"),
    }

    config = yaml.safe_load(bundled("config", "pursuit.rviz").read_text())
    for display in config["Visualization Manager"]["Displays"]:
        offers = probe.get_publishers_info_by_topic("/bench/" + display["Topic"]["Value"])
        assert {
            (offer.qos_profile.reliability, offer.qos_profile.durability) for offer in offers
        } == {(ReliabilityPolicy.RELIABLE, DurabilityPolicy.TRANSIENT_LOCAL)}
