"""How likely a detection is, for a sensor at some offset from the target."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc, k0e

from ..settings import Settings
from .arena import Arena

# A sum over the whole floor goes out to so many lengths over which the plume decays.
_DECAYS, _MOST_RINGS, _ANGLES = 30, 2000, 64


class Odor(NamedTuple):
    """The mean plume of a source at rest, and the sensor that samples it. Lengths are in cells."""

    scale: float
    """μ, the odor particles that a sample meets on average, is this times K0(r/λ) in still air."""
    length: float
    """λ."""
    drift: tuple[float, float] = (0.0, 0.0)
    """The wind over twice the diffusivity."""
    false_positive: float = 0.0
    false_negative: float = 0.0
    levels: int = 2
    """A sample is the number of particles met, and the highest level stands for any more."""
    is_3d: bool = False
    """Then exp(−r/λ) / r takes the place of K0(r/λ)."""

    @classmethod
    def from_settings(cls, settings: Settings) -> "Odor":
        """Each likelihood is a multiple of the concentration θ = R τd K0(r/λ) / (2π λ²)."""
        odor, cell = settings.odor, settings.arena.cell
        # On average, gusts spread the odor as diffusion does, for as long as both last.
        gusts = odor.meander**2 / (1 / odor.meander_time + 1 / odor.lifetime)
        length = math.sqrt(odor.length_scale**2 + gusts * odor.lifetime)
        if length <= cell / 2:  # This is let through only where neither plume nor tracker uses it.
            length = cell
        if odor.likelihood == "smoluchowski":
            scale = odor.rate * settings.step_period / math.log(2 * length / cell)
        elif odor.likelihood == "sphere":  # Its radius is half a cell, as that of the disc above.
            scale = odor.rate * settings.step_period / 2
        else:
            area = cell**2 * {"cell": 1, "disc": math.pi}[odor.likelihood]
            scale = area * odor.rate * odor.lifetime / (math.tau * length**2)
        x, y = (wind * odor.lifetime * cell / (2 * length**2) for wind in odor.wind)
        errors = odor.false_positive, odor.false_negative
        return cls(scale, length / cell, (x, y), *errors, odor.levels, odor.likelihood == "sphere")

    def encounters(self, dx: Any, dy: Any) -> NDArray[np.float64]:
        """μ in the open, for a target at this offset from the sensor. At zero it is infinite."""
        distance = np.hypot(dx, dy) * math.hypot(1 / self.length, *self.drift)
        downwind = -(dx * self.drift[0] + dy * self.drift[1])
        with np.errstate(divide="ignore"):
            thinning = 1 / np.hypot(dx, dy) if self.is_3d else k0e(distance)
        return np.asarray(self.scale * thinning * np.exp(downwind - distance), np.float64)

    def by_offset(self, arena: Arena) -> NDArray[np.float64]:
        return self.encounters(*arena.offsets())

    def chance(self, encounters: NDArray[np.float64], level: int) -> NDArray[np.float64]:
        """That a sample has this level: Poisson's law, so a detection has 1 − exp(−μ).

        A false negative makes any level 0, and a false positive makes 0 a 1.
        """
        honest = 1 - self.false_positive - self.false_negative
        if level == 0:
            return self.false_negative + honest * np.exp(-encounters)
        if self.levels == 2:
            return self.false_positive - honest * np.expm1(-encounters)
        beyond = gammainc(level + 1, encounters) if level < self.levels - 1 else 0
        counted = (1 - self.false_negative) * (gammainc(int(level), encounters) - beyond)
        return np.asarray(counted + (level == 1) * self.false_positive * np.exp(-encounters))

    def first_levels(self, capture_radius: float) -> NDArray[np.float64]:
        """The chance of each level for the whiff with which a search begins.

        The target is anywhere on an endless floor, which is summed in rings one cell wide.
        """
        law = np.eye(self.levels)[1]
        if self.levels == 2:
            return np.asarray(law)
        reach = _DECAYS * self.length * (1 + 2 * self.length * math.hypot(*self.drift))
        radii = math.floor(capture_radius) + np.arange(1, min(reach, _MOST_RINGS))[:, None]
        angles = np.linspace(0, math.tau, _ANGLES if any(self.drift) else 1, endpoint=False)
        met = self.encounters(radii * np.cos(angles), radii * np.sin(angles))
        honest = self._replace(false_positive=0.0)  # Or false alarms would outnumber all else.
        sums = np.array([(radii * honest.chance(met, h)).sum() for h in range(1, self.levels)])
        return np.asarray(np.append(0, sums / sums.sum()) if sums.any() else law)
