"""sweep.json: the format version and the full settings of a stored sweep."""

import dataclasses
import hashlib
import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import InputError, shown
from ...inputs import check_map, check_plume, check_policy
from ...settings import DECLARED
from .plan import Plan, describe, plan_from, value_text

# Raise this only if an older release would misread the files, and go on reading every older one.
# Version 1 has max_steps for a false claim, and version 2 the steps that it took.
FORMAT_VERSION = 2

_RESTORE = "restore the file from a copy, or run the sweep into a new folder"
_VALUES = (bool, int, float, str, list, type(None))


@dataclass(frozen=True)
class Manifest:
    plan: Plan
    weights: tuple[float | None, ...]
    """The w of each hybrid point, since another release may make something else of `auto`."""
    maps: tuple[str | None, ...]
    """A digest of each point's map, since its file may change."""
    policies: tuple[str | None, ...]
    """The same of a policy that is made of a file."""
    plumes: tuple[str | None, ...]
    """And of a recorded plume."""
    version: int = FORMAT_VERSION

    @classmethod
    def of(cls, plan: Plan) -> "Manifest":
        from ...policies.weight import hybrid_weight  # This loads numba.

        weights = (
            hybrid_weight(settings.assumed()) if settings.policy.name == "hybrid" else None
            for settings in plan.points
        )
        files = list(map(check_policy, plan.points))
        digests = {path: _digest(path) for path in set(files) if path}
        policies = tuple(digests[path] if path else None for path in files)
        maps, plumes = (tuple(map(check, plan.points)) for check in (check_map, check_plume))
        return cls(plan, tuple(weights), maps, policies, plumes)

    def to_json(self) -> str:
        plan = self.plan
        settings = plan.points[0].to_dict()
        content = {
            "format_version": self.version,
            "episodes": plan.episodes,
            "varied": plan.keys,
            "settings": {key: value for key, value in settings.items() if key not in plan.keys},
            "points": [
                {"values": plan.values(index), "hybrid_weight": weight}
                | ({"map_digest": self.maps[index]} if self.maps[index] else {})
                | ({"policy_digest": self.policies[index]} if self.policies[index] else {})
                | ({"plume_digest": self.plumes[index]} if self.plumes[index] else {})
                for index, weight in enumerate(self.weights)
            ],
        }
        return json.dumps(content, indent=2) + "\n"

    @classmethod
    def from_json(cls, text: str) -> "Manifest":
        try:
            content = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"this is not JSON ({error}); {_RESTORE}") from None
        version = _field(content, "format_version", int)
        if version > FORMAT_VERSION:
            raise InputError(
                f"it has format version {version} and this release reads up to {FORMAT_VERSION}; "
                "upgrade olfactory_pursuit"
            )
        shared, points = _settings(content, "settings"), _field(content, "points", list)
        values = [_settings(point, "values") for point in points]
        weights = [_field(point, "hybrid_weight", float, int, type(None)) for point in points]
        if version < 1 or not all(weight is None or 0 <= weight <= 1 for weight in weights):
            raise InputError(f"format_version or a hybrid_weight is out of range; {_RESTORE}")
        # The order of the keys matters, and JSON keeps it only in a list.
        keys = _field(content, "varied", list)
        if any(sorted(point) != sorted(keys, key=str) for point in values):
            raise InputError(f"the points do not have the keys that are varied; {_RESTORE}")
        try:
            plan = plan_from(shared, values, content.get("episodes"))
        except InputError as error:
            raise InputError(f"it is damaged ({error}); {_RESTORE}") from None
        maps, policies, plumes = (
            tuple(_field({name: None} | point, name, str, type(None)) for point in points)
            for name in ("map_digest", "policy_digest", "plume_digest")
        )
        plan = dataclasses.replace(plan, keys=tuple(keys))
        return cls(plan, tuple(weights), maps, policies, plumes, version)


def _digest(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as stream:
        while chunk := stream.read(1 << 20):
            digest.update(chunk)
    return digest.hexdigest()[:16]


def _field(group: object, name: str, *kinds: type) -> Any:
    if not isinstance(group, dict) or name not in group or type(group[name]) not in kinds:
        raise InputError(f"{name} is missing or damaged; {_RESTORE}")
    return group[name]


def _settings(group: object, name: str) -> dict[str, object]:
    values: dict[str, object] = _field(group, name, dict)
    for key in values:
        if key not in DECLARED:
            raise InputError(
                f"this release has no setting {shown(key)}; if a newer one stored the sweep, "
                "upgrade olfactory_pursuit"
            )
        _field(values, key, *_VALUES)
    return values


def plan_difference(stored: Plan, wanted: Plan) -> str | None:
    """The first setting that differs, in words that follow "the stored sweep"."""
    if stored.keys != wanted.keys:
        was, now = (" and ".join(plan.keys) or "nothing" for plan in (stored, wanted))
        return f"varies {was}, not {now}"
    if stored.points == wanted.points:
        return None
    old, new = ([point.to_dict() for point in plan.points] for plan in (stored, wanted))
    for key in (*stored.keys, *DECLARED):
        was, now = (
            ",".join(dict.fromkeys(value_text(point.get(key)) for point in points))
            for points in (old, new)
        )
        if was != now:
            return f"has {key}={_clipped(was)}, not {_clipped(now)}"
    return f"has other combinations of {' and '.join(stored.keys)}"


def derived_difference(stored: Manifest, wanted: Manifest) -> str | None:
    if stored.maps != wanted.maps:
        return "was played on a map that has changed since, or been cut into other cells"
    if stored.plumes != wanted.plumes:
        return "was played in a plume whose file has changed since"
    if stored.policies != wanted.policies:
        return "was played with a policy whose file has changed since"
    for index, (was, now) in enumerate(zip(stored.weights, wanted.weights, strict=True)):
        # The last bit of a logarithm depends on the machine.
        if was != now and (was is None or now is None or not math.isclose(was, now)):
            return (
                f"was played with policy.weight={value_text(was)} at "
                f"{describe(stored.plan.values(index))}, where this release takes {value_text(now)}"
            )
    return None


def outdated(stored: Manifest) -> str | None:
    """Why no episodes can be added to it, in words that follow "the stored sweep"."""
    if stored.version > 1 or all(point.is_ideal for point in stored.plan.points):
        return None
    if any(point.capture.source == "belief" for point in stored.plan.points):
        return "counts false claims as timeouts, which this release does not"
    return "was played by a robot whose sensing and driving this release has changed"


def _clipped(text: str) -> str:
    return text if len(text) <= 200 else f"{text[:100]}…{text[-100:]}"
