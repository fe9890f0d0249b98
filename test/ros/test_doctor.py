"""`doctor`, on live graphs with and without faults."""

import json

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from std_msgs.msg import Float64

from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES
from olfactory_pursuit.nodes.messages import qos

from ..support import SMALL
from .base import Base, clean_air
from .test_controller import UNHURRIED


def doctor(bench, namespace="bench", seconds=1):
    code, text = bench.command("doctor", "--namespace", namespace, "--seconds", seconds, "--json")
    report = json.loads(text[text.index("{") :])
    assert code == (0 if report["ok"] else 1)
    found = {}
    for problem in report["problems"]:
        found[problem["kind"]] = found.get(problem["kind"], "") + "{cause}: {cure}".format(
            **problem
        )
    return found


def diagnosis(bench, kinds, words=(), **options):
    """It takes a quick look, and longer ones where a busy machine has hidden something."""
    for seconds in (1, 6, 20):
        found = doctor(bench, seconds=seconds, **options)
        text = " ".join(found.values())
        if found.keys() == kinds and "does not give" not in text and all(w in text for w in words):
            break
    return found


def test_a_sound_robot_has_no_problem(bench):
    Base(bench)
    clean_air(bench)
    bench.start_all(ROBOT_NODES, SMALL | UNHURRIED | {"arena.boundary": "walls"})
    bench.until(lambda: bench.health["grid_controller"].message.endswith("start service"))
    assert diagnosis(bench, set()) == {}


def test_each_fault_is_named_with_its_cure(bench):
    Base(bench, kind=TwistStamped, frame="robot1/odom")
    bench.node.create_publisher(Float64, "odor/raw", qos.RELIABLE)
    faults = {"cmd_vel_type": "twist", "reliable_inputs": True, "use_sim_time": True}
    faults |= {"base": "differential", "step_period": 1}
    bench.start_all(["odor_sensor", "grid_controller"], faults)
    kinds = {"node", "clock", "pose", "sensor", "cmd_vel", "qos", "arena", "pace"}
    found = diagnosis(bench, kinds, ["bench: belief_filter, planner:", "silent"])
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
    words = "--namespace /bench", "wheels/odometry", "wheels/cmd_vel"
    found = diagnosis(bench, {"node", "pose", "cmd_vel", "sensor"}, words, namespace="/")
    assert "--namespace /bench" in found["node"]
    assert "no pose" in found["pose"] and "/bench/wheels/odometry" in found["pose"]
    assert "set drive.topic to /bench/wheels/cmd_vel" in found["cmd_vel"]
    assert "nothing publishes /odor/raw" in found["sensor"]
