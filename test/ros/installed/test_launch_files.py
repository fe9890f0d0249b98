"""The launch files, run by `ros2 launch` from a built workspace."""

import contextlib
import os
import signal
import subprocess

import pytest
from std_msgs.msg import String

from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES
from olfactory_pursuit.nodes.messages import qos

from ...support import SMALL, children_of, is_alive
from ..base import Base, clean_air
from ..test_discovery import has_heard, listener

ROBOT = """/**:
  ros__parameters:
    arena: {boundary: walls, width: 15, height: 11}
    target: {speed: 0.0}
    drive: {pose_timeout: 30.0}
    step_period: 0.3
"""
# Nav2's files do the first two.
BRINGUP = """
from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, IncludeLaunchDescription
from launch.actions import SetLaunchConfiguration
from launch_ros.actions import PushRosNamespace, SetParameter

def generate_launch_description():
    ours = get_package_share_directory("olfactory_pursuit") + "/launch/robot.launch.py"
    return LaunchDescription([
        DeclareLaunchArgument("autostart", default_value="true"),
        SetParameter("autostart", True),
        SetLaunchConfiguration("policy", "somebody_elses"),
        GroupAction([
            PushRosNamespace("bench"),
            IncludeLaunchDescription(ours, launch_arguments=[("config", "robot.yaml")]),
        ]),
    ])
"""


def descendants(pid):
    found = children_of(pid)
    return found | {key: words for child in found for key, words in descendants(child).items()}


@contextlib.contextmanager
def launched(bench, *words, **variables):
    (bench.folder / "robot.yaml").write_text(ROBOT)
    (bench.folder / "bringup.launch.py").write_text(BRINGUP)
    with open(bench.folder / "launch", "w") as log:
        process = subprocess.Popen(
            ["ros2", "launch", *words],
            stdout=log,
            stderr=log,
            cwd=bench.folder,
            env=os.environ | variables,
            start_new_session=True,
            # A test run in the background would hand down a SIGINT that is ignored.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def assert_ends_with_all_at_rest(bench, base, process, end):
    base.until_moving()
    family = descendants(process.pid)
    assert any("guard" in words for words in family.values())
    end()
    base.assert_stops()
    bench.until(lambda: process.poll() is not None and not any(map(is_alive, family)))
    assert "Traceback" not in bench.log("launch")


def test_a_parents_autostart_moves_nothing_and_ctrl_c_leaves_nothing(bench):
    base, states = Base(bench), bench.listen(String, "pursuit/state", qos.LATCHED)
    clean_air(bench)
    with launched(bench, "./bringup.launch.py", "autostart:=true") as process:
        bench.until(lambda: {*ROBOT_NODES} <= {*bench.health} or process.poll() is not None)
        assert process.poll() is None, bench.log("launch")
        bench.until(lambda: bench.health["grid_controller"].message.endswith("start service"))
        assert base.commands == [] and bench.until(lambda: states)[-1].data == "waiting"

        family = descendants(process.pid).items()
        (planner,) = [pid for pid, words in family if any(w.endswith("/planner") for w in words)]
        os.kill(planner, signal.SIGKILL)
        bench.says("grid_controller", "waiting for waypoint")
        bench.call("start")
        assert_ends_with_all_at_rest(
            bench, base, process, lambda: os.killpg(process.pid, signal.SIGINT)
        )
        assert process.returncode == 0


def test_our_own_autostart_drives_until_launch_itself_is_killed(bench):
    base, words = Base(bench), ("config:=robot.yaml", "autostart:=true", "share_process:=true")
    clean_air(bench)
    ours = "olfactory_pursuit", "robot.launch.py", "namespace:=bench"
    with launched(bench, *ours, *words) as process:
        assert_ends_with_all_at_rest(bench, base, process, process.kill)


@pytest.mark.parametrize(
    ("world", "values"), [("discrete", SMALL), ("leak", {}), ("ventilated", {})]
)
def test_a_simulation_ends_by_itself_and_calls_no_discovery_server(bench, world, values):
    words = [f"{key}:={value}" for key, value in (values | {"max_steps": 5}).items()]
    ours = "olfactory_pursuit", "sim.launch.py", f"world:={world}", "fast:=true"
    with listener() as server:
        address = "{}:{}".format(*server.getsockname())
        with launched(bench, *ours, *words, ROS_DISCOVERY_SERVER=address) as process:
            bench.until(lambda: process.poll() is not None)
        assert not has_heard(server)
    assert process.returncode == 0 and "caught after" in bench.log("launch")
