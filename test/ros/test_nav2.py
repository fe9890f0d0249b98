"""`driver: nav2` and the action `pursue`, over DDS."""

import math
import signal

import pytest
from action_msgs.msg import GoalStatus
from nav_msgs.msg import GridCells
from std_msgs.msg import Bool
from std_srvs.srv import Trigger

from olfactory_pursuit.model.pose import carried
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES
from olfactory_pursuit.nodes.messages import qos

from .base import Base, Waypoints, clean_air
from .conftest import assert_refused_without
from .nav2 import Nav2, Tree
from .test_controller import PATIENT, driving

INLET = 0.2, -0.1
NAV2 = PATIENT | {"driver": "nav2", "base": "differential", "arena.x": 0, "arena.y": 0}
NAV2 |= {"sensor.x": INLET[0], "sensor.y": INLET[1]}


def navigating(bench, values=NAV2):
    nav2 = Nav2(Base(bench))
    bench.start("grid_controller", values)
    timer = Waypoints(nav2.base).keep_sending()
    bench.until(lambda: nav2.is_driving)
    return nav2, timer


def assert_stands(bench, nav2):
    bench.until(lambda: not nav2.is_driving)
    asked = len(nav2.asked)
    bench.spin(0.3)
    assert len(nav2.asked) == asked and nav2.endings[-1] == "canceled"


def test_goals_bring_the_inlet_to_the_waypoint_between_start_and_stop_or_capture(bench):
    base, blocked = Base(bench), bench.listen(GridCells, "arena/blocked", qos.LATCHED)
    bench.start("grid_controller", NAV2 | {"autostart": False})
    bench.says("grid_controller", "Nav2's action /bench/navigate_to_pose")
    nav2, waypoints = Nav2(base), Waypoints(base)
    waypoints.send(0.0, 1.0)
    bench.until(lambda: bench.health["grid_controller"].message.endswith("start service"))
    assert nav2.asked == []
    bench.call("start")
    goal = bench.until(lambda: nav2.goal)
    assert carried(goal, INLET) == pytest.approx((0, 1), abs=1e-6) and goal.stamp == 0
    assert goal.yaw == pytest.approx(math.atan2(goal.y, goal.x), abs=1e-6)

    for place in ((0.0, 1.0), (1.0, 0.0)):  # Nav2 aborts the goal that it replaces.
        waypoints.send(*place)
    bench.until(lambda: "abort" in nav2.endings and nav2.goal)
    assert carried(nav2.goal, INLET) == pytest.approx((1, 0), abs=1e-6)
    # But for those that the guard cancels on a busy machine, no goal is sent twice.
    assert len(nav2.asked) - nav2.endings.count("canceled") <= 2

    nav2.loop.cancel()  # So the next goal is still pending when the stop comes.
    asked = len(nav2.asked)
    waypoints.send(-1.0, 0.0)
    bench.until(lambda: len(nav2.asked) > asked)
    bench.call("stop")
    nav2.loop.reset()
    assert_stands(bench, nav2)

    bench.call("start")
    bench.until(lambda: nav2.is_driving)
    bench.repeat(Bool(data=True), "target_found")
    bench.says("grid_controller", "the target is found")
    assert_stands(bench, nav2)
    assert not any(message.cells for message in blocked)
    assert bench.node.count_publishers("/bench/cmd_vel") == 0


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_the_goal_ends_with_the_controller(bench, number):
    nav2, _ = navigating(bench)
    controller = bench.processes.pop("grid_controller")
    controller.send_signal(number)
    assert_stands(bench, nav2)
    assert controller.wait() == (-9 if number == signal.SIGKILL else 0)


def test_it_makes_up_for_a_wide_tolerance_and_gives_way_to_a_person(bench):
    nav2, timer = navigating(bench)
    nav2.speed, nav2.tolerance = 3.0, 0.7
    bench.until(lambda: carried(nav2.base.pose, INLET)[0] > 0.5 and not nav2.is_driving)
    assert nav2.endings.count("succeed") == 2

    def is_stopped():
        if nav2.current and not nav2.current.is_cancel_requested:
            nav2.cancel_as_a_person(nav2.current)
        return "another node has cancelled" in bench.health["grid_controller"].message

    nav2.speed, nav2.tolerance = 0.0, 0.0
    timer.cancel()
    Waypoints(nav2.base).keep_sending(2.0, 0.0)
    bench.until(is_stopped)


def test_success_at_the_end_of_the_last_goals_path_is_not_believed(bench):
    nav2, timer = navigating(bench)
    nav2.ticks_per_plan = math.inf
    bench.spin(0.1)
    timer.cancel()
    Waypoints(nav2.base).keep_sending(0.0, 1.0)
    bench.until(lambda: nav2.goal and nav2.goal.y > 0.5)
    nav2.speed = 5.0
    bench.until(lambda: carried(nav2.base.pose, INLET)[1] > 0.9 and not nav2.is_driving)
    places = {tuple(round(each, 3) for each in carried(goal, INLET)) for goal in nav2.asked}
    assert places == {(1, 0), (0, 1)}


def test_a_refusal_is_forgiven_when_the_robot_is_shut_in_and_not_when_it_arrives(bench):
    nav2, blocked = Nav2(Base(bench), 5.0), bench.listen(GridCells, "arena/blocked", qos.LATCHED)
    nav2.refuses = lambda goal: goal.y > 0.5
    bench.start("grid_controller", NAV2 | {"scan.memory": 600})
    waypoints = Waypoints(nav2.base)
    waypoints.send(0.0, 1.0)
    bench.until(lambda: blocked and blocked[-1].cells)
    timer = waypoints.keep_sending()
    bench.until(lambda: "succeed" in nav2.endings)
    bench.spin(0.6)
    assert blocked[-1].cells
    timer.cancel()
    waypoints.send(1.0, 1.0)
    bench.until(lambda: len(blocked[-1].cells) == 2)
    waypoints.send()
    bench.until(lambda: not blocked[-1].cells)


def test_the_robot_goes_elsewhere_when_nav2_will_not_and_stops_with_its_sensor(bench):
    nav2, sensor = Nav2(Base(bench), speed=5.0), clean_air(bench)
    blocked = bench.listen(GridCells, "arena/blocked", qos.LATCHED)

    def cell(pose):
        return tuple(map(round, carried(pose, INLET)))

    def cells_asked():
        return list(dict.fromkeys(map(cell, nav2.asked)))

    nav2.refuses = lambda goal: cell(goal) in cells_asked()[:1]
    nav2.fails = lambda goal: cell(goal) in cells_asked()[1:2]
    values = NAV2 | {"step_period": 0.4, "target.speed": 0, "drive.waypoint_timeout": 3}
    values |= {"target.capture_radius": 0, "search.start": "uniform", "scan.memory": 600}
    bench.start_all(ROBOT_NODES, values)
    bench.until(lambda: blocked and len(blocked[-1].cells) >= 2 and "succeed" in nav2.endings)
    avoided = {(cell.x, cell.y) for cell in blocked[-1].cells}
    assert avoided == set(cells_asked()[:2]) and cell(nav2.base.pose) not in avoided

    nav2.speed = 0.0
    bench.until(lambda: nav2.is_driving)
    sensor.cancel()
    bench.says("grid_controller", "waiting for waypoint")
    bench.until(lambda: not nav2.is_driving)
    assert nav2.endings[-1] == "canceled"


def test_a_behaviour_tree_gets_the_pursuits_result(bench):
    resets = []
    bench.node.create_service(Trigger, "reset", lambda _, answer: resets.append(1) or answer)
    base, _ = driving(bench, PATIENT | {"drive.pursuit_action": True})
    bench.call("stop")
    tree = Tree(bench)

    def pursue(seconds=0):
        goal = bench.until(lambda: (goal := tree.pursue(seconds)).accepted and goal)
        base.until_moving()
        return goal

    goal = pursue()
    assert not tree.pursue().accepted
    goal.cancel_goal_async()
    assert tree.status(goal) == GoalStatus.STATUS_CANCELED
    base.assert_stops()

    assert tree.status(tree.pursue(seconds=1)) == GoalStatus.STATUS_ABORTED
    base.assert_stops()

    goal = pursue()
    found = bench.repeat(Bool(data=True), "target_found")
    assert tree.status(goal) == GoalStatus.STATUS_SUCCEEDED and len(resets) == 3
    found.cancel()
    base.assert_stops()

    result = pursue().get_result_async()
    bench.spin(0.2)
    bench.processes["grid_controller"].send_signal(signal.SIGINT)
    assert bench.result(result).status == GoalStatus.STATUS_ABORTED


def test_it_is_refused_where_there_are_no_nav2_msgs(domain):
    assert_refused_without("nav2_msgs", "driver:=nav2", "nav2-msgs")
