"""How much of an independent sample a sample is worth. Its likelihood is raised to that power."""

import cmath
import math
from collections import defaultdict

from .winds import CALM

# An eddy holds the plume on or off a sensor for about this long, in seconds.
EDDY_TIME = 45.0
# What the model gets wrong at one place in one wind, it gets wrong every time. After this many
# independent samples there, the next counts half.
ENOUGH = 2.0
SECTORS = 18
# So long after the last detection by any sensor, in seconds, the source may be off.
QUIET = 300.0
# A round plume is a poor stand-in for one that a wind of unknown direction has carried off.
WITHOUT_WIND = 0.2


class Worth:
    def __init__(self, patch: float, fades: bool) -> None:
        """Places within `patch` metres are alike. Repeats fade only if the source stays put."""
        self._patch, self._fades = patch, fades
        self._last: dict[str, tuple[float, complex]] = {}
        self._last_hit = -math.inf
        self._spent: defaultdict[tuple[int, ...], float] = defaultdict(float)

    def of(
        self, sensor: str, seconds: float, place: complex, wind: complex | None, hit: bool
    ) -> float:
        then, there = self._last.get(sensor, (seconds - EDDY_TIME, place))
        self._last[sensor] = seconds, place
        if hit:
            self._last_hit = seconds
        # This is (1 − ρ) / (1 + ρ), for a correlation ρ that decays with time and distance.
        worth = math.tanh(((seconds - then) / EDDY_TIME + abs(place - there) / self._patch) / 2)
        if self._fades:
            patch = place / self._patch
            # Quiet times count apart, or hours of clean air would leave a later leak no weight.
            is_quiet = seconds - self._last_hit >= QUIET
            case = round(patch.real), round(patch.imag), _sector(wind or 0j), is_quiet
            self._spent[case] += worth
            worth /= 1 + self._spent[case] / ENOUGH
        if wind is None:
            worth *= WITHOUT_WIND
        # In quarters of an octave, so that the same few tables serve again and again.
        return float(2 ** (round(4 * math.log2(max(worth, 1e-6))) / 4))


def _sector(wind: complex) -> int:
    return -1 if abs(wind) < CALM else round(cmath.phase(wind) / math.tau * SECTORS) % SECTORS
