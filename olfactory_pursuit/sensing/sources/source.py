"""What every source of readings offers."""

from threading import Event
from typing import NamedTuple, Protocol


class Reading(NamedTuple):
    seconds: float
    value: float
    unit: str = ""
    """Whatever the source says of the value: a unit, a heading or a channel's name."""


class Unavailable(Exception):
    """The source cannot be read for now. The words follow "waiting for", and name the cure."""


class Source(Protocol):
    @property
    def awaited(self) -> str:
        """What is missing if no reading comes, in words that follow "waiting for"."""

    def read(self, stop: Event) -> list[Reading]:
        """Wait a while for new readings, but not past `stop`. May raise Unavailable."""

    def close(self) -> None:
        """Let go of the device. The next read opens it again."""
