"""The settings of the target, and of how a search for it begins."""

import math
from dataclasses import dataclass

from .fields import setting
from .kinds import (
    Choice,
    Integer,
    Number,
)

TARGETS = {
    "lattice": "simulation.targets.lattice:LatticeTarget",
    "continuous": "simulation.targets.continuous:ContinuousTarget",
}

MAX_TARGET_CELLS_PER_STEP = 5
SHORTEST_CONTINUOUS_RUN_STEPS = 0.1


@dataclass(frozen=True)
class SearchSettings:
    start: str = setting(
        "detection",
        Choice(("detection", "uniform")),
        "",
        "The search begins with a whiff of the target (detection), or knowing nothing (uniform).",
    )
    stuck_after: int = setting(
        0,
        Integer(0, 10**9),
        "steps",
        "A simulated search fails, as a timeout, once the robot has turned straight back so many "
        "times in a row. 0 is never. Not with recorded plumes or filaments.",
    )
    repeats: int = setting(
        1,
        Integer(1, 1000),
        "",
        "In evaluate and sweep, the robot searches so many times and keeps what it learns. Only "
        "the last search counts.",
    )


@dataclass(frozen=True)
class TargetSettings:
    motion: str = setting(
        "lattice",
        Choice(tuple(TARGETS)),
        "",
        "The target runs from cell to cell along the axes (lattice), or in any direction.",
    )
    persistence: float = setting(
        25.0,
        Number(1e-4, 1e9),
        "s",
        "How long a moving target keeps its direction on average, τp. At least a step, or a tenth "
        "of one if continuous.",
    )
    speed: float = setting(1.0, Number(0, 1e4), "m/s", "The target's speed. 0 is a source at rest.")
    flee_range: float = setting(
        0.0,
        Number(0, 1e5),
        "m",
        "A moving target runs from a robot that is this near and not behind a wall. 0 is never.",
    )
    capture_radius: float = setting(
        math.sqrt(2), Number(0, 1e5), "m", "The target is caught at this distance or less."
    )
