"""Weighs the five nodes during a pursuit of 20,000 steps. Exits 1 if one grows. Linux only."""

import os
import sys

from olfactory_pursuit.nodes.launching.environment import loopback_variables, require_ros
from olfactory_pursuit.nodes.launching.graph import NODES, NodeGraph

from .robot_nodes import megabytes

MARKS = (1_000, 10_000, 20_000)
MOST_GROWTH = 1.02
# The robot thinks that it has a reach, and it has none, so it never catches the target.
ENDLESS = {
    "sim.fast": True,
    "max_steps": MARKS[-1],
    "target.motion": "continuous",
    "target.capture_radius": 0,
    "assume.target.capture_radius": 1,
}


def weigh() -> list[dict[str, float]]:
    from olfactory_pursuit.nodes.common.context import ros_context
    from olfactory_pursuit.nodes.launching.observer import Observer
    from olfactory_pursuit.nodes.launching.supervisor import Supervisor

    graph, supervisor = NodeGraph.for_simulation("discrete", ENDLESS, "memory"), Supervisor()
    weights = []
    with ros_context([]), supervisor.running(graph):
        observer = Observer(graph.namespace, None)
        for mark in MARKS:
            while observer.status["steps"] < mark:
                supervisor.check()
                observer.poll(0.05)
            weights.append({name: megabytes(pid, "Rss") for name, pid in supervisor.pids.items()})
        observer.destroy_node()
    return weights


if __name__ == "__main__":
    os.environ.update(loopback_variables())
    require_ros()
    rows = weigh()
    growth = {name: rows[-1][name] / rows[0][name] for name in NODES}
    print(f"| resident MB at step | {' | '.join(map(str, MARKS))} | growth |")
    print("|---" * (len(MARKS) + 2) + "|")
    for name in NODES:
        cells = " | ".join(f"{row[name]:.1f}" for row in rows)
        print(f"| `{name}` | {cells} | {growth[name]:.3f} × |")
    sys.exit(max(growth.values()) > MOST_GROWTH)
