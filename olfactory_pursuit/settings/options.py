"""The size of a run and where it goes. These are not settings: a world does not carry them."""

import re
from dataclasses import dataclass

from ..errors import InputError, shown
from .kinds import Integer, Number


@dataclass(frozen=True)
class Count(Integer):
    def check(self, name: str, raw: object) -> int:
        count = self.parse(raw)
        if count is None:
            raise InputError(f"{name} must be {self.allowed}, not {shown(raw)}")
        return count


@dataclass(frozen=True)
class Amount(Number):
    def check(self, name: str, raw: object) -> float:
        amount = self.parse(raw)
        if amount is None:
            raise InputError(f"{name} must be {self.allowed}, not {shown(raw)}")
        return amount


DISCOUNT = Amount(0.5, 0.999)
MINUTES = Amount(0, 100_000)
MOVES = Count(1, 10**12)
MEGABYTES = Count(1, 10_000_000)
EPISODES = Count(1, 10_000_000)
# A race needs error bars in its first round, and its largest sweep has to fit the limit below.
STUDY_EPISODES = Count(20, 200_000)
JOBS = Count(1, 512)
MAX_SWEEP_POINTS = 10_000
MAX_SWEEP_EPISODES = 20_000_000

_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:.]+\]):(?P<port>\d{1,5})/?", re.ASCII)


def scheduler_address(name: str, raw: object) -> str:
    match = _ADDRESS.fullmatch(raw.strip()) if isinstance(raw, str) else None
    if match is None or not 0 < int(match["port"]) < 2**16:
        raise InputError(
            f"{name} must be the address that `dask scheduler` prints, "
            f"such as tcp://127.0.0.1:8786, not {shown(raw)}"
        )
    return match[0].rstrip("/")
