"""The graph of nodes, described once for `ros2 launch` and for `olfactory-pursuit sim`."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass

from ...errors import InputError, shown
from ...inputs import check_map, check_plume, check_policy
from ...settings import DECLARED, Settings, load_world
from ...settings.arena import MAP_TOPIC
from ...settings.declaration import with_values
from ...settings.kinds import Value
from ...simulation.rehearsed import rehearsed

ROBOT_NODES = ("odor_sensor", "belief_filter", "planner", "grid_controller")
NODES = ("simulator", *ROBOT_NODES)
OBSERVER = "observer"

# (publisher, topic, subscriber). DDS drops what is sent before the first has found the last, and
# that can take seconds, so a simulation waits for these links.
LOOP_LINKS = {
    ("simulator", "odom", "odor_sensor"),
    ("simulator", "odom", "grid_controller"),
    ("simulator", "odor/raw", "odor_sensor"),
    ("simulator", "target_found", "grid_controller"),
    ("odor_sensor", "odor/sample", "belief_filter"),
    ("belief_filter", "belief/joint", "planner"),
    ("planner", "waypoint", "grid_controller"),
    ("grid_controller", "cmd_vel", "simulator"),
}
OBSERVER_LINKS = {
    ("simulator", "sim/markers", OBSERVER),
    ("belief_filter", "belief/position", OBSERVER),
    ("belief_filter", "belief/velocity", OBSERVER),
    ("belief_filter", "belief/estimate", OBSERVER),
    ("belief_filter", "markers", OBSERVER),
    ("belief_filter", "arena/map", OBSERVER),
    ("grid_controller", "markers", OBSERVER),
}

# Steps per second of a fast run that somebody is watching.
WATCHING_PACE = 10


@dataclass(frozen=True)
class NodeGraph:
    """Nodes that are all in one namespace, and all have the same parameters."""

    settings: Settings
    namespace: str
    use_sim_time: bool

    @classmethod
    def for_simulation(
        cls, world: str, overrides: Mapping[str, object], namespace: str = "", watched: bool = False
    ) -> "NodeGraph":
        defaults = {
            "autostart": True,
            "reliable_inputs": True,
            "sim.wait_for_robot": True,
            "sim.pace": WATCHING_PACE if watched else 0,
        }
        settings = rehearsed(load_world(world, overrides, defaults=defaults))
        # Nav2 would drive the real robot.
        settings = with_values(settings, {"driver": "direct", "drive.pursuit_action": False})
        if settings.search.repeats > 1:
            raise InputError("search.repeats is for `evaluate` and `sweep`; set it to 1")
        if not settings.arena.is_placed:
            settings = with_values(settings, {"arena.x": 0.0, "arena.y": 0.0})
        check_map(settings)
        check_plume(settings)
        check_policy(settings)
        return cls(settings, absolute_namespace(namespace), settings.sim.fast)

    @classmethod
    def for_robot(
        cls, config: str, overrides: Mapping[str, object], namespace: str, use_sim_time: bool
    ) -> "NodeGraph":
        settings = load_world(config, overrides)
        if settings.arena.boundary == "periodic":
            raise InputError(
                "arena.boundary is periodic, and a real base cannot wrap round; set it to walls"
            )
        if settings.sim.fast:
            raise InputError("sim.fast switches the watchdogs off; remove it from a robot's config")
        if settings.arena.map != MAP_TOPIC:
            check_map(settings)
        check_policy(settings)
        return cls(settings, absolute_namespace(namespace), use_sim_time)

    @property
    def parameters(self) -> dict[str, Value]:
        """The nodes get values and not the file, whose encoding ROS's own parser may not take."""
        values = self.settings.to_dict()
        changed = {key: value for key, value in values.items() if value != DECLARED[key].default}
        return changed | {"use_sim_time": self.use_sim_time}

    @property
    def parameter_arguments(self) -> list[str]:
        """The parameters as they go after `--ros-args`."""
        rules = (f"{key}:={json.dumps(value)}" for key, value in self.parameters.items())
        return [argument for rule in rules for argument in ("-p", rule)]


def death_notice(name: str, exit_code: int) -> str:
    how = f"killed by signal {-exit_code}" if exit_code < 0 else f"exit code {exit_code}"
    return f"the node {name} died ({how}), so the run was stopped"


def absolute_namespace(namespace: str) -> str:
    name = r"[A-Za-z_]\w*"
    relative = namespace.strip("/")
    if len(relative) > 100 or not re.fullmatch(f"({name}(/{name})*)?", relative, re.ASCII):
        raise InputError(
            f"the namespace {shown(namespace)} is not a ROS name; use up to 100 letters, digits, "
            "_ and /, with no part starting with a digit"
        )
    return "/" + relative
