"""`doctor`, on live graphs with and without faults."""

import json
import subprocess

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from std_msgs.msg import Float64

from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES
from olfactory_pursuit.nodes.messages import qos

from ..support import COMMAND, SMALL
from .base import Base


def doctor(bench, namespace="bench"):
    words = [*COMMAND, "doctor", "--namespace", namespace, "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        bench.until(lambda: process.poll() is not None)
        report = json.loads(process.stdout.read())
    assert process.returncode == (0 if report["ok"] else 1)
    found = {}
    for problem in report["problems"]:
        found[problem["kind"]] = found.get(problem["kind"], "") + "{cause}: {cure}".format(
            **problem
        )
    return found


def test_a_sound_robot_has_no_problem(bench):
    Base(bench)
    readings = bench.node.create_publisher(Float64, "odor/raw", qos.BEST_EFFORT)
    bench.node.create_timer(0.1, lambda: readings.publish(Float64()))
    bench.start_all(ROBOT_NODES, SMALL | {"arena.boundary": "walls"})
    bench.until(lambda: bench.health["grid_controller"].message.endswith("start service"))
    assert doctor(bench) == {}


def test_each_fault_is_named_with_its_cure(bench):
    Base(bench, kind=TwistStamped, frame="robot1/odom")
    bench.node.create_publisher(Float64, "odor/raw", qos.RELIABLE)
    faults = {"cmd_vel_type": "twist", "reliable_inputs": True, "use_sim_time": True}
    bench.start_all(["odor_sensor", "grid_controller"], faults | {"base": "differential"})
    found = doctor(bench)
    assert "belief_filter, planner" in found.pop("node")
    assert "/clock has no publisher" in found.pop("clock")
    assert "set arena.frame to robot1/odom" in found.pop("pose")
    assert "silent" in found.pop("sensor")
    assert "set cmd_vel_type to stamped" in found.pop("cmd_vel")
    assert "/bench/odom" in found["qos"] and "reliable_inputs" in found.pop("qos")
    assert "walls" in found.pop("arena")
    assert "raise step_period" in found.pop("pace")
    assert found == {}


def test_it_points_to_the_topics_that_there_are(bench):
    bench.node.create_publisher(Odometry, "wheels/odometry", 1)
    bench.node.create_subscription(TwistStamped, "wheels/cmd_vel", lambda _: None, 1)
    bench.start("odor_sensor")
    found = doctor(bench, namespace="/")
    assert "--namespace /bench" in found["node"]
    assert "no pose" in found["pose"] and "/bench/wheels/odometry" in found["pose"]
    assert "set drive.topic to /bench/wheels/cmd_vel" in found["cmd_vel"]
    assert "nothing publishes /odor/raw" in found["sensor"]
