"""Measures the tables of docs/detectors.md. Exits 1 if a recording misses a goal."""

import argparse
import sys
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import median_filter

from olfactory_pursuit.sensing.detectors import make_detector
from olfactory_pursuit.settings.sensor import SensorSettings

RISE_PPM, TURN_PPM, GRACE_SECONDS = 3.0, 1.0, 2.0
CLEAN_SECONDS = 590.0
LEAST_FOUND, MOST_EARLY_ONSETS = 0.85, 1
RATES, NOISES, WHIFFS = (1, 2, 5, 10, 20), (0.0, 0.3, 1.0, 3.0), (40, 100, 160, 220)

Floats = NDArray[np.float64]


def spells(seconds: Floats, values: Floats) -> tuple[Floats, Floats]:
    """When each detection begins, and when it ends."""
    add = make_detector(SensorSettings(detector="onset")).add
    verdicts = [verdict is True for verdict in map(add, seconds.tolist(), values.tolist())]
    changes = np.flatnonzero(np.diff([False, *verdicts[:-1], False]))
    return seconds[changes[::2]], seconds[changes[1::2]]


def rises(ppm: Floats) -> list[tuple[int, int]]:
    """The rows of each trough and of the next peak, if that is more than RISE_PPM higher."""
    ppm = median_filter(ppm, 3)
    found, trough, peak = [], 0, None
    for row, value in enumerate(ppm):
        if peak is None:
            if value <= ppm[trough]:
                trough = row
            elif value > ppm[trough] + TURN_PPM:
                peak = row
        elif value > ppm[peak]:
            peak = row
        elif value < ppm[peak] - TURN_PPM:
            if ppm[peak] - ppm[trough] > RISE_PPM:
                found.append((trough, peak))
            trough, peak = row, None
    return found


def recorded(path: Path) -> bool:
    with path.open(encoding="utf-8") as stream:
        gas = [i for i, name in enumerate(stream.readline().split(",")) if name.startswith("C_")]
    seconds, *sensors = np.loadtxt(path, delimiter=",", skiprows=1, usecols=[0, *gas]).T
    found, early, detecting = [], [], 0.0
    for ppm in sensors:
        onsets, ends = spells(seconds, ppm)
        for trough, peak in rises(ppm):
            found.append(
                any((seconds[trough] <= onsets) & (onsets <= seconds[peak] + GRACE_SECONDS))
            )
        early.append(int((onsets < CLEAN_SECONDS).sum()))
        detecting += (ends - onsets)[onsets >= CLEAN_SECONDS].sum()
    share = sum(found) / len(found) if found else 1.0
    print(
        f"| `{path.name}` | {sum(found)} of {len(found)} ({share:.0%}) | {sum(early)} "
        f"| {max(early)} | {detecting / len(sensors) / (seconds[-1] - CLEAN_SECONDS):.0%} |"
    )
    return share >= LEAST_FOUND and max(early) <= MOST_EARLY_ONSETS


def metal_oxide(
    rate: int, whiffs: ArrayLike, duration: int, noise: float, seed: int
) -> tuple[Floats, Floats]:
    """It rises in 3 s and recovers in 15 s. A whiff lasts 3 s and adds about 63 counts."""
    seconds = np.arange(duration * rate) / rate
    ages = seconds[:, None] - np.asarray(whiffs)
    response = -100 * np.expm1(-ages.clip(0, 3) / 3) * np.exp(-(ages - 3).clip(0) / 15)
    drift = 0.05 * (-1) ** seed * seconds
    hiss = np.random.default_rng(seed).normal(0, noise, len(seconds))
    return seconds, np.round(400 + drift + response.sum(axis=1) + hiss)


def synthetic() -> None:
    print(
        "| readings per second | found | delay (s) at a noise of 0, 0.3, 1, 3 | end (s) | false |"
    )
    print("|---|---|---|---|---|")
    for rate in RATES:
        delays: dict[float, list[float]] = {noise: [] for noise in NOISES}
        tails, false = [], 0
        for noise in NOISES:
            for seed in range(100, 110):
                for onset, end in zip(
                    *spells(*metal_oxide(rate, WHIFFS, 260, noise, seed)), strict=True
                ):
                    whiff = next((w for w in WHIFFS if w < onset <= w + 4), None)
                    if whiff is None:
                        false += 1
                    else:
                        delays[noise].append(onset - whiff)
                        tails.append(end - whiff - 3)
                false += len(spells(*metal_oxide(rate, (), 360, noise, seed + 10))[0])
        medians = ", ".join(f"{np.median(delay):.2f}" for delay in delays.values())
        print(f"| {rate} | {len(tails)} of 160 | {medians} | {np.median(tails):.1f} | {false} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmark.detector", description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="CSV logs of github.com/jburgues/Orebro3DSEN"
    )
    folder = parser.parse_args().folder
    logs = sorted(folder.glob("*.csv")) if folder else []
    if folder and not logs:
        parser.error(f"{folder} holds no .csv file")
    synthetic()
    if logs:
        print(
            "\n| recording | rises found | early onsets | most on one sensor | time in detection |"
        )
        print("|---|---|---|---|---|")
    met = [recorded(log) for log in logs]
    sys.exit(not all(met))
