"""Simulates a gas leak on open ground, and writes the log that its sensors would keep.

    python examples/site_log/simulate.py examples/site_log/site.csv

The gas is a train of puffs, which grow with age and ride on eddies in a wind that wanders. None of
that is in the belief's model, and neither are the flaws: ground that bends the wind, a misaligned
anemometer, and sensors that lag, drift, differ in gain and raise false alarms.
"""

import csv
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

# Places and winds are complex numbers here, x + iy. A path gives the places at these seconds.
Path2D = Callable[[NDArray[np.float64]], Any]

TICK = 2.0
OLDEST_PUFF = 160.0
PPM_PER_GRAM_IN_A_CUBIC_METRE = 1500.0
FENCE = (60 - 5j, 32 + 38j, 38j, -33 + 36j, -60 + 3j, -30 - 35j, 3 - 38j, 35 - 34j)


class Log(NamedTuple):
    seconds: NDArray[np.float64]
    places: NDArray[np.complex128]
    """[row, sensor]"""
    ppm: NDArray[np.float64]
    """[row, sensor]"""
    wind: NDArray[np.complex128]


def fixed(place: complex) -> Path2D:
    return lambda seconds: np.full(len(seconds), place, complex)


def wander(rng: np.random.Generator, ticks: int, seconds: float) -> Any:
    """Noise of variance 1 that forgets in so many seconds."""
    keep = math.exp(-TICK / seconds)
    kicks = rng.normal(size=ticks) * math.sqrt(1 - keep * keep)
    kicks[0] = rng.normal()
    return lfilter([1], [1, -keep], kicks)


class Weather:
    def __init__(self, rng: np.random.Generator, ticks: int) -> None:
        heading = rng.uniform(0, math.tau) + rng.uniform(0.3, 1.6) * wander(rng, ticks, 5000)
        speed = rng.uniform(1.2, 5) * np.exp(0.4 * wander(rng, ticks, 3000))
        self.turbulence = rng.uniform(0.1, 0.25)
        self.gusts = 0.25 + self.turbulence * speed
        meander = wander(rng, ticks, 100) + 1j * wander(rng, ticks, 100)
        self._mean = speed * np.exp(1j * heading) + 0.8 * self.gusts * meander
        self._drift = np.cumsum(self._mean) * TICK
        # Three waves drift with the air, as eddies. The fourth stays with the ground.
        lengths = np.array([25, 70, 200, 150]) * rng.uniform(0.7, 1.4, 4)
        self._waves = math.tau / lengths * np.exp(1j * rng.uniform(0, math.tau, 4))
        self._phases = [3 * wander(rng, ticks, 200) for _ in range(3)]
        self._ground = rng.uniform(0.03, 0.15), rng.uniform(0, math.tau)

    def wind(self, ticks: Any, places: Any) -> Any:
        bend, phase = self._ground
        turn = bend * np.sin((places * self._waves[3].conjugate()).real + phase)
        wind = self._mean[ticks] * (1 + 1j * turn)
        for wave, phases in zip(self._waves, self._phases, strict=False):
            swirl = np.sin(((places - self._drift[ticks]) * wave.conjugate()).real + phases[ticks])
            wind += 0.8 * self.gusts[ticks] * swirl * 1j * wave / abs(wave)
        return wind


def simulate(
    seed: int,
    source: Path2D,
    sensors: list[Path2D],
    duration: float,
    period: float = 60.0,
    grams_per_hour: float = 2000.0,
    is_on: Callable[[NDArray[np.float64]], Any] = np.ones_like,
    slowest_sensor: float = 60.0,
) -> Log:
    rng = np.random.default_rng(seed)
    per_row, ages = round(period / TICK), round(OLDEST_PUFF / TICK)
    ticks = ages + per_row * round(duration / period)
    seconds = (np.arange(ticks, dtype=np.float64) - ages) * TICK
    weather = Weather(rng, ticks)
    places = np.array([sensor(seconds) for sensor in sensors]).T
    low, inlet, size = rng.uniform(0.3, 4.5), 2.4, rng.uniform(0.3, 1.5)

    puffs, flown = source(seconds), np.zeros(ticks)
    grams = is_on(seconds) * grams_per_hour / 3600 * TICK
    gas = np.zeros(places.shape)
    for age in range(ages):
        now = slice(age, ticks)
        wind = weather.wind(now, puffs)
        flown += weather.gusts[now] * TICK
        across = size**2 + (0.5 * flown) ** 2 / (1 + age * TICK / 60)
        along = across + abs(wind * TICK / 2) ** 2  # A puff stands for all the gas of its tick.
        up = size**2 / 2 + (0.4 * flown) ** 2 / (1 + age * TICK / 40)
        column = np.exp(-((low - inlet) ** 2) / 2 / up) + np.exp(-((low + inlet) ** 2) / 2 / up)
        peak = grams * column / np.sqrt(math.tau**3 * across * along * up)
        offset = (places[now] - puffs[:, None]) * (abs(wind) / wind)[:, None]
        away = offset.real**2 / along[:, None] + offset.imag**2 / across[:, None]
        gas[now] += peak[:, None] * np.exp(-np.minimum(away, 60) / 2)
        puffs, flown, grams = (puffs + wind * TICK)[:-1], flown[:-1], grams[:-1]

    readings = []
    for each in gas.T * PPM_PER_GRAM_IN_A_CUBIC_METRE:
        keep = math.exp(-TICK / (slowest_sensor * rng.uniform(0.1, 1)))
        patchy = each * np.exp(0.6 * wander(rng, ticks, 30) + 0.4 * wander(rng, ticks, 900) - 0.26)
        felt = lfilter([1 - keep], [1, -keep], patchy) * math.exp(0.3 * rng.normal())
        readings.append(felt + rng.uniform(1.7, 2.4) + 0.08 * wander(rng, ticks, 3000))
    measured = weather.wind(slice(None), fixed(FENCE[0])(seconds)) * np.exp(0.06j * rng.normal())

    def by_row(values: Any) -> Any:
        return values[ages:].reshape(-1, per_row, *values.shape[1:]).mean(axis=1)

    ppm = by_row(np.array(readings).T)
    ppm += 0.02 * rng.normal(size=ppm.shape)
    ppm += (rng.random(ppm.shape) < 0.002) * rng.exponential(1.5, ppm.shape)
    return Log(seconds[ages::per_row], by_row(places), ppm, by_row(measured))


def write(log: Log, path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as stream:
        table = csv.writer(stream, lineterminator="\n")
        table.writerow(
            ["time (s)", "sensor", "x (m)", "y (m)", "CH4 (ppm)", "wind_x (m/s)", "wind_y (m/s)"]
        )
        for time, places, readings, wind in zip(*log, strict=True):
            for number, (place, ppm) in enumerate(zip(places, readings, strict=True), start=1):
                numbers = place.real, place.imag, ppm, wind.real, wind.imag
                table.writerow([f"{time:.0f}", f"S{number}", *(f"{n:.2f}" for n in numbers)])


if __name__ == "__main__":
    write(simulate(1, fixed(-18 + 12j), [*map(fixed, FENCE)], 90 * 60), Path(sys.argv[1]))
