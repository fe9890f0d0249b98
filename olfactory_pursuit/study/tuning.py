"""Chooses a policy's free number by a race, on seeds that are not used to report on it."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ..settings import Settings

if TYPE_CHECKING:
    from .sweeps.sweep import Point, Sweep

Changes = Mapping[str, object]
# Plays a named sweep: (name, base, points, episodes). It decides where, and how progress shows.
Play = Callable[[str, Settings, Sequence[Changes], int], "Sweep"]

FINALISTS = 3
SCAN_SHARE = 0.25


class Knob(NamedTuple):
    policy: str
    key: str
    candidates: tuple[float, ...]

    def at(self, value: float) -> Changes:
        return {"policy.name": self.policy, self.key: value}


WEIGHT = Knob("hybrid", "policy.weight", (0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95))
TURNS = Knob("random", "policy.turn_probability", (0.003, 0.01, 0.03, 0.1, 0.3, 0.6))


@dataclass(frozen=True, eq=False)
class Race:
    winner: float
    scan: Mapping[float, "Point"]
    final: Mapping[float, "Point"]


def reseeded(settings: Settings, offset: int) -> Settings:
    return dataclasses.replace(settings, seed=(settings.seed + offset) % 2**63)


def race(
    play: Play, name: str, base: Settings, cases: Sequence[Changes], knob: Knob, episodes: int
) -> list[Race]:
    """The best value of the knob in each case. It uses the two seeds after `base.seed`.

    Every candidate plays a quarter of the episodes on the first. The best three play all of them
    on the second, and the lowest mean over both rounds wins.
    """

    def heat(
        title: str, offset: int, entries: Sequence[Sequence[float]], count: int
    ) -> list[dict[float, "Point"]]:
        points = [
            {**case, **knob.at(value)}
            for case, values in zip(cases, entries, strict=True)
            for value in values
        ]
        played = iter(play(f"{name}-{title}", reseeded(base, offset), points, count).points)
        return [{value: next(played) for value in values} for values in entries]

    scans = heat("scan", 1, [knob.candidates] * len(cases), math.ceil(episodes * SCAN_SHARE))
    finalists = [
        sorted(sorted(scan, key=lambda value: scan[value].costs.mean())[:FINALISTS])
        for scan in scans
    ]
    finals = heat("final", 2, finalists, episodes)
    return [
        Race(min(final, key=lambda v: scan[v].costs.sum() + final[v].costs.sum()), scan, final)
        for scan, final in zip(scans, finals, strict=True)
    ]
