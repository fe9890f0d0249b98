"""The guard, which the controller starts, however that was started itself."""

import json
import os
import signal
import sys

import pytest
from geometry_msgs.msg import Twist, TwistStamped
from hypothesis import given
from hypothesis import strategies as st
from std_msgs.msg import String

from olfactory_pursuit.model.pose import STILL
from olfactory_pursuit.nodes.messages import qos
from olfactory_pursuit.nodes.motors import status

from ..support import is_alive, run
from .base import Base
from .test_controller import driving


@pytest.mark.parametrize("kind", [Twist, TwistStamped])
def test_it_stops_the_base_when_the_controller_is_killed_and_then_goes(bench, kind):
    base, _ = driving(bench, kind=kind)
    guard = bench.guard()
    bench.kill("grid_controller")
    base.assert_stops()
    bench.until(lambda: not is_alive(guard))
    assert "fell silent in mid-move" in bench.log("grid_controller")


def test_the_nodes_that_only_sense_or_drive_load_neither_numba_nor_scipy():
    modules = "odor_sensor", "grid_controller", "guard"
    imports = "; ".join(f"import olfactory_pursuit.nodes.{name}" for name in modules)
    loaded = run("-c", f"{imports}; import sys; print(*sys.modules)", command=[sys.executable])
    assert "rclpy" in loaded.stdout and {"numba", "scipy"}.isdisjoint(loaded.stdout.split())


def test_it_stops_a_controller_that_hangs_and_is_replaced_when_it_dies(bench):
    base, _ = driving(bench)
    controller, guard = bench.processes["grid_controller"], bench.guard()
    controller.send_signal(signal.SIGSTOP)
    base.assert_stops()
    controller.send_signal(signal.SIGCONT)
    base.until_moving()

    base.commands.clear()
    os.kill(guard, signal.SIGKILL)
    bench.until(lambda: any(velocity == STILL for _, velocity in base.commands))
    base.until_moving()
    assert bench.guard() != guard


def test_its_own_lateness_is_no_cause(bench):
    """The test plays the controller, and is silent only while the guard cannot run."""
    base, statuses = Base(bench), bench.node.create_publisher(String, status.TOPIC, qos.LATCHED)
    statuses.publish(status.encode(status.Motion(False, "/bench/cmd_vel"), "waiting"))
    guard = bench.spawn("guard")
    bench.until(lambda: bench.node.count_publishers("/bench/cmd_vel"))
    moving = status.encode(status.Motion(True, "/bench/cmd_vel"), "driving")

    def is_quiet_after_a_stall():
        statuses.publish(moving)
        bench.spin(0.1)
        guard.send_signal(signal.SIGSTOP)
        bench.spin(2 * status.SILENCE_SECONDS)
        base.commands.clear()
        guard.send_signal(signal.SIGCONT)
        bench.spin(0.1)
        return not base.commands

    bench.until(is_quiet_after_a_stall)  # On a busy machine the test itself may fall silent.
    assert bench.until(lambda: base.commands)[0][1] == STILL


@given(
    st.dictionaries(
        st.sampled_from(status.Motion._fields),
        st.sampled_from([True, None, 3, "", "/a", "a b", [], ["0" * 32], ["x"], [1], {}]),
    )
    | st.sampled_from([None, 1, "moving", ["moving"]])
)
def test_any_status_is_usable_or_refused(fields):
    motion = status.decode(String(data=json.dumps(fields)))
    if motion is not None:
        assert (motion.topic or motion.action) == "/a"
        assert status.decode(status.encode(motion, "driving")) == motion
