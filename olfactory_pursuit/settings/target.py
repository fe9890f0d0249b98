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


@dataclass(frozen=True)
class SearchSettings:
    start: str = setting(
        "detection",
        Choice(("detection", "uniform")),
        "",
        "The first sample counts as a detection, or the target may be anywhere.",
    )
    repeats: int = setting(
        1,
        Integer(1, 1000),
        "",
        "Offline, an episode is the last of so many searches by a robot that keeps what it learns.",
    )


@dataclass(frozen=True)
class TargetSettings:
    motion: str = setting(
        "lattice",
        Choice(tuple(TARGETS)),
        "",
        "It runs from cell to cell along the axes, or freely in any direction.",
    )
    persistence: float = setting(
        25.0,
        Number(1e-4, 1e9),
        "s",
        "Mean duration of a straight run, τp. At least a step, or a tenth of one if continuous.",
    )
    speed: float = setting(1.0, Number(0, 1e4), "m/s", "Speed during a run.")
    capture_radius: float = setting(
        math.sqrt(2), Number(0, 1e5), "m", "The target is caught at this distance or less."
    )
