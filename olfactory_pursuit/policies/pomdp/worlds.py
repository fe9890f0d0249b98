"""Which worlds the POMDP can stand for, and what makes one of them differ from another."""

import json
from collections.abc import Mapping

from ...errors import InputError, shown
from ...settings import Settings

_GROUPS = ("arena.", "target.", "odor.", "step_period", "learn")
# These place the arena or drive the simulator, and leave the robot's model as it is.
_OF_NO_ACCOUNT = ("arena.frame", "arena.x", "arena.y", "arena.unknown", "odor.plume", "odor.file")


def check_solvable(settings: Settings) -> None:
    if settings.arena.boundary != "periodic":
        raise InputError(
            "the POMDP's state is the target's offset from the robot, which says too little "
            f"{'on a map' if settings.arena.map else 'between walls'}; use a periodic arena, "
            "or the policy best, which needs no solving"
        )
    if settings.target.motion != "lattice":
        raise InputError(
            "the POMDP needs a target on the lattice, since a continuous one is no Markov chain on "
            "cells; set target.motion to lattice, or use the policy best, which needs no solving"
        )
    if settings.flees:
        raise InputError("the POMDP's target does not flee; set target.flee_range to 0")
    if settings.odor.levels > 2:
        raise InputError("the POMDP knows only odor and no odor; set odor.levels to 2")
    if settings.learn:
        raise InputError(
            "the POMDP starts every search from one belief, and a robot that learns does not; "
            "set learn to []"
        )


def world_facts(settings: Settings) -> dict[str, object]:
    """As they come back from JSON."""
    facts = {
        key: value
        for key, value in settings.to_dict().items()
        if key.startswith(_GROUPS) and key not in _OF_NO_ACCOUNT
    }
    return dict(json.loads(json.dumps(facts)))


def differences(facts: Mapping[str, object], settings: Settings) -> list[str]:
    """A setting that the file does not know of is younger than the file, and had its default."""
    made_for = world_facts(Settings()) | dict(facts)
    return [
        f"{key}={_text(made_for[key])}, not {_text(value)}"
        for key, value in world_facts(settings).items()
        if made_for[key] != value
    ]


def check_same_world(
    name: str, facts: Mapping[str, object], settings: Settings, command: str = "solve"
) -> None:
    if different := differences(facts, settings):
        raise InputError(
            f"{name} was made for another world: {'; '.join(different)}. "
            f"Change the world to match, or {command} this one into another file"
        )


def _text(value: object) -> str:
    return shown(value).removesuffix(".0")
