"""What a sweep is to play. All of it is checked before any work, and without heavy imports."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...errors import InputError, shown
from ...settings import DECLARED, Settings, parse_assignments, settings_from
from ...settings.kinds import Choices, Numbers, Value
from ...settings.options import EPISODES, MAX_SWEEP_EPISODES, MAX_SWEEP_POINTS
from ...settings.policy_names import check_installed

Values = dict[str, Value | None]


@dataclass(frozen=True)
class Plan:
    keys: tuple[str, ...]
    """The settings that are varied."""
    points: tuple[Settings, ...]
    episodes: int

    def values(self, point: int) -> Values:
        """The varied settings at a point. None is an `assume.` key that is left to the world."""
        values = self.points[point].to_dict()
        return {key: values.get(key) for key in self.keys}


def make_plan(base: Settings, points: Sequence[Mapping[str, object]], episodes: int) -> Plan:
    plan = plan_from(base.to_dict(), points, episodes)
    for name in dict.fromkeys(settings.policy.name for settings in plan.points):
        check_installed(name)
    return plan


def plan_from(
    shared: Mapping[str, object], points: Sequence[Mapping[str, object]], episodes: object
) -> Plan:
    """As `make_plan`, from raw values, which need not make a world without those of a point."""
    episodes = EPISODES.check("episodes", episodes)
    _check_size(len(points), episodes)
    worlds: dict[Settings, None] = {}
    for point in points:
        given = {key: value for key, value in point.items() if value is not None}
        try:
            settings = settings_from({**shared, **given})
        except InputError as error:
            raise InputError(f"at {describe(point)}: {error}") from None
        if settings in worlds:
            raise InputError(f"the sweep has the point {describe(point)} twice; remove one")
        worlds[settings] = None
    keys = dict.fromkeys(key for point in points for key in point)
    return Plan(tuple(keys), tuple(worlds), episodes)


def _check_size(points: int, episodes: int = 1) -> None:
    if not 1 <= points <= MAX_SWEEP_POINTS:
        raise InputError(
            f"the sweep has {points} points and must have 1 to {MAX_SWEEP_POINTS}; "
            "vary fewer values, or split it"
        )
    if points * episodes > MAX_SWEEP_EPISODES:
        raise InputError(
            f"{points} points of {episodes} episodes are more than the {MAX_SWEEP_EPISODES} "
            f"that a sweep holds; use at most {MAX_SWEEP_EPISODES // points} episodes, or split it"
        )


def parse_grid(variations: Iterable[str]) -> list[dict[str, object]]:
    """Every combination of `KEY=V1,V2,…` texts. The last key changes fastest."""
    axes: dict[str, list[object]] = {}
    for variation in variations:
        key, equals, listed = (part.strip() for part in variation.partition("="))
        takes_lists = key in DECLARED and isinstance(DECLARED[key].kind, Numbers | Choices)
        if listed.startswith("[[" if takes_lists else "[") and listed.endswith("]"):
            listed = listed[1:-1]
        texts = re.split(r",(?![^][]*\])", listed)  # At the commas that are not in brackets.
        if not equals or not all(map(str.strip, texts)):
            raise InputError(
                f"--vary {shown(variation)} is not KEY=V1,V2,…; write e.g. odor.rate=0.5,1,2"
            )
        if key in axes:
            raise InputError(f"--vary names {key} twice; put all its values in one list")
        _check_size(len(texts))
        values: dict[object, None] = {}
        for text in texts:
            value = parse_assignments([f"{key}={text}"])[key]
            if value in values:
                raise InputError(
                    f"--vary gives {key} the value {value_text(value)} twice; "
                    "remove one, and write decimals with a point"
                )
            values[value] = None
        axes[key] = list(values)
    _check_size(math.prod(map(len, axes.values())))
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def value_text(value: object) -> str:
    """A value as `--set` takes it, with all its digits."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(value_text, value))}]"
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "unset" if value is None else str(value)


def describe(values: Mapping[str, object]) -> str:
    return ", ".join(f"{key}={value_text(value)}" for key, value in values.items()) or "the base"
