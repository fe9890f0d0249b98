"""The measurements behind each result panel of Carbone et al."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...errors import InputError
from ...settings import Settings, load_world
from ..sweeps.plan import make_plan
from ..tuning import TURNS, WEIGHT, Changes, Play, Race, race, reseeded

if TYPE_CHECKING:
    from ..sweeps.sweep import Point

PERSISTENCE = "target.persistence"
SWEPT_WEIGHTS = (0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0)
# A race needs less precision than a result, since near the best value the mean is flat.
TUNING_SHARE = 0.4
SWEEPS = 15
# The POMDP is solved with each, and the better policy counts. That takes two sweeps more.
DISCOUNTS = (0.98, 0.99)
POMDP_SWEEPS, POMDP_TUNING_SHARE = 2, 0.1

# Solves a world with a discount, under a name. It decides for how long, and where the file goes.
Solve = Callable[[str, Settings, float], Path]


class Design(NamedTuple):
    """What is measured in one world."""

    persistences: tuple[float, ...]
    closely: tuple[float, float]
    """The two persistences that get a sweep of w, and the distribution of their times."""
    lags: tuple[float, ...] = ()
    """Values of U τd / λ."""


FULL = {
    "discrete": Design((2, 3, 5, 10, 15, 25, 50), closely=(2, 25)),
    "continuous": Design((0.5, 1, 2, 5, 10, 25), closely=(1, 5), lags=(0.03, 0.1, 0.3, 1, 3)),
}
QUICK = {
    "discrete": Design((2, 5, 10, 25), closely=(2, 25)),
    "continuous": Design((1, 5, 25), closely=(1, 5), lags=(0.1, 1, 3)),
}


@dataclass(frozen=True, eq=False)
class Comparison:
    """The policies in one case, on the same episodes, and the races that chose w and α."""

    infotaxis: "Point"
    hybrid: "Point"
    weight: Race
    random: "Point | None" = None
    turns: Race | None = None


class QuasiOptimal(NamedTuple):
    discount: float
    point: "Point"


@dataclass(frozen=True, eq=False)
class Findings:
    settings: Settings
    design: Design
    by_persistence: Mapping[float, Comparison]
    by_weight: Mapping[float, Sequence["Point"]]
    """For each of `design.closely`, a point for each of SWEPT_WEIGHTS."""
    by_lag: Mapping[float, Comparison]
    pomdp: Mapping[float, QuasiOptimal]
    """By persistence. It is empty if the POMDP was not solved."""


def load_worlds(designs: Mapping[str, Design], changes: Changes) -> dict[str, Settings]:
    """The paper's worlds with a user's changes, checked at every point before any work."""
    for key in changes:
        if key in (PERSISTENCE, "policy.name", "policy.file", WEIGHT.key, TURNS.key):
            raise InputError(f"the study varies {key} itself; leave it out, or use `sweep`")
    worlds = {}
    for name, design in designs.items():
        world = worlds[name] = load_world(name, changes)
        for case in (*_persistence_cases(design), *_lag_cases(world, design)):
            make_plan(world, [case], episodes=1)
    return worlds


def measure(
    play: Play, solve: Solve | None, name: str, world: Settings, design: Design, episodes: int
) -> Findings:
    cases = _persistence_cases(design)
    compared = _compare(play, f"{name}-persistence", world, cases, episodes, with_random=True)
    points = [{WEIGHT.key: w, PERSISTENCE: p} for p in design.closely for w in SWEPT_WEIGHTS]
    swept = play(f"{name}-weight", world, points, episodes)
    cases = _lag_cases(world, design)
    lagged = _compare(play, f"{name}-lag", world, cases, episodes) if cases else []
    count = len(SWEPT_WEIGHTS)
    return Findings(
        world,
        design,
        dict(zip(design.persistences, compared, strict=True)),
        dict(zip(design.closely, (swept.points[:count], swept.points[count:]), strict=True)),
        dict(zip(design.lags, lagged, strict=True)),
        _quasi_optimal(play, solve, name, world, design, episodes) if solve else {},
    )


def _quasi_optimal(
    play: Play, solve: Solve, name: str, world: Settings, design: Design, episodes: int
) -> dict[float, QuasiOptimal]:
    """γ is chosen on the seed after the world's."""
    candidates: dict[tuple[float, float], Changes] = {}
    for persistence, discount in itertools.product(design.persistences, DISCOUNTS):
        (settings,) = make_plan(world, [{PERSISTENCE: persistence}], episodes=1).points
        path = solve(f"{name}-{persistence:g}-{discount:g}", settings, discount)
        policy = {"policy.name": "pomdp", "policy.file": str(path)}
        candidates[persistence, discount] = {PERSISTENCE: persistence, **policy}
    tuning = math.ceil(episodes * POMDP_TUNING_SHARE)
    tried = play(f"{name}-discount", reseeded(world, 1), list(candidates.values()), tuning)
    means = {key: each.mean_steps for key, each in zip(candidates, tried.points, strict=True)}
    winners = [min(((p, g) for g in DISCOUNTS), key=means.__getitem__) for p in design.persistences]
    played = play(f"{name}-pomdp", world, [candidates[key] for key in winners], episodes)
    return {
        persistence: QuasiOptimal(discount, point)
        for (persistence, discount), point in zip(winners, played.points, strict=True)
    }


def _compare(
    play: Play,
    name: str,
    world: Settings,
    cases: Sequence[Changes],
    episodes: int,
    with_random: bool = False,
) -> list[Comparison]:
    tuning = math.ceil(episodes * TUNING_SHARE)
    weights = race(play, f"{name}-w", world, cases, WEIGHT, tuning)
    policies = [[{"policy.name": "infotaxis"}, WEIGHT.at(each.winner)] for each in weights]
    turns = race(play, f"{name}-alpha", world, cases, TURNS, tuning) if with_random else []
    for listed, each in zip(policies, turns, strict=False):
        listed.append(TURNS.at(each.winner))

    points = [
        {**case, **policy}
        for case, listed in zip(cases, policies, strict=True)
        for policy in listed
    ]
    played = iter(play(name, world, points, episodes).points)
    return [
        Comparison(next(played), next(played), weight, *((next(played), turns[n]) if turns else ()))
        for n, weight in enumerate(weights)
    ]


def _persistence_cases(design: Design) -> list[Changes]:
    return [{PERSISTENCE: persistence} for persistence in design.persistences]


def _lag_cases(world: Settings, design: Design) -> list[Changes]:
    """The lifetimes that give each U τd / λ, with the rates that keep the world's R τd."""
    odor, speed = world.odor, world.arena.cell / world.step_period
    lifetimes = [lag * odor.length_scale / speed for lag in design.lags]
    return [
        {"odor.lifetime": f"{each:.12g}", "odor.rate": f"{odor.rate * odor.lifetime / each:.12g}"}
        for each in lifetimes
    ]
