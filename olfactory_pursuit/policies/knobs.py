"""The constants of a policy that `train` may tune for one world.

A policy gathers them in a NamedTuple of positive floats with defaults, and asks `tuned` for them.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from ..settings import Settings
from .learned.stored import Stored, given_path

_Knobs = TypeVar("_Knobs", bound=tuple[float, ...])


def by_name(knobs: Any) -> dict[str, float]:
    return {f"{type(knobs).__name__}.{name}": value for name, value in knobs._asdict().items()}


def tuned(defaults: _Knobs, settings: Settings) -> _Knobs:
    """The defaults, but for those that `policy.file` holds."""
    path = given_path(settings)
    if path is None or (stored := Stored.load(path)).has_lost:
        return defaults
    named = by_name(defaults).items()
    kind: Callable[..., _Knobs] = type(defaults)
    return kind(*(float(stored.knobs.get(name, value)) for name, value in named))
