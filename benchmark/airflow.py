"""The simulator's flow solver against two published flows, and its speed.

python -m benchmark.airflow [--plot FILE]
"""

import argparse
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from olfactory_pursuit.simulation.flow.lattice_boltzmann import Fluid

SPEED = 0.1
# Ghia, Ghia and Shin (1982), table I: u on the vertical line through the cavity's middle.
GHIA_HEIGHTS = np.array([7, 8, 9, 13, 22, 36, 58, 64, 79, 94, 109, 122, 123, 124, 125]) / 128
GHIA = {
    100: "-.03717 -.04192 -.04775 -.06434 -.10150 -.15662 -.21090 -.20581 -.13641 .00332 .23151 "
    ".68717 .73722 .78871 .84123",
    1000: "-.18109 -.20196 -.22220 -.29730 -.38289 -.27805 -.10648 -.06080 .05702 .18719 .33304 "
    ".46604 .51117 .57492 .65928",
}


def ghia(reynolds: int) -> NDArray[np.float64]:
    return np.array(GHIA[reynolds].split(), np.float64)


def cavity(reynolds: int, side: int, crossings: int) -> NDArray[np.float64]:
    """u over the lid's speed at GHIA_HEIGHTS, after the lid has moved so many sides."""
    lid = np.full(side, side), np.arange(side)
    fluid = Fluid(np.ones((side + 1, side), np.bool_), lid, SPEED * side / reynolds)
    fluid.run(round(crossings * side / SPEED / 2), np.tile((SPEED, 0.0), (side, 1)))
    middle = fluid.velocity[:side, (side - 1) // 2 : side // 2 + 1, 0].mean(axis=1) / SPEED
    return np.interp(GHIA_HEIGHTS, (np.arange(side) + 0.5) / side, middle)


def williamson(reynolds: float) -> float:
    """The Strouhal number of a cylinder, by the fit of Williamson (1989) to his measurements."""
    return -3.3265 / reynolds + 0.1816 + 1.6e-4 * reynolds


def strouhal(reynolds: float, diameter: int = 16) -> float:
    """Of a cylinder in a box of 30 by 20 diameters, whose edges are held at the stream's speed."""
    rows, columns = np.indices((20 * diameter, 30 * diameter))
    is_open = np.hypot(columns - 10 * diameter + 0.5, rows - 10 * diameter + 0.5) > diameter / 2
    edges = np.nonzero(np.pad(np.zeros_like(is_open[2:, 2:]), 1, constant_values=True))
    fluid, stride, across = Fluid(is_open, edges, SPEED * diameter / reynolds), 20, []
    looks_per_diameter = round(diameter / SPEED / (2 * stride))
    for look in range(200 * looks_per_diameter):
        nudge = 0.2 * SPEED * (look < 10 * looks_per_diameter)  # Or it stays symmetric for long.
        fluid.run(stride, np.tile((SPEED, nudge), (len(edges[0]), 1)))
        across.append(fluid.velocity[10 * diameter, 13 * diameter, 1])
    wake = np.array(across[len(across) // 2 :])
    rising = np.flatnonzero((wake[:-1] < 0) & (wake[1:] >= 0))
    times = rising + wake[rising] / (wake[rising] - wake[rising + 1])
    return float(looks_per_diameter / np.diff(times).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, help="draw the cavity's profiles")
    plot, profiles = parser.parse_args().plot, {}
    cavity(100, 8, 1)
    for reynolds in GHIA:
        side, crossings, began = 128, 60, time.process_time()
        profiles[reynolds] = cavity(reynolds, side, crossings)
        rate = side**3 * crossings / SPEED / (time.process_time() - began) / 1e6
        errors = abs(profiles[reynolds] - ghia(reynolds))
        print(
            f"cavity, Re = {reynolds}: u differs by {errors.mean():.3f} of the lid's speed on "
            f"average, and {errors.max():.3f} at most ({rate:.0f} million cells a second)"
        )
    for reynolds in (100, 150):
        print(f"cylinder, Re = {reynolds}: St = {strouhal(reynolds):.3f}", end=", ")
        print(f"and Williamson has {williamson(reynolds):.3f}")
    if plot:
        from matplotlib.figure import Figure

        axes = Figure(figsize=(4.5, 4), layout="tight").subplots()
        for reynolds, profile in profiles.items():
            (line,) = axes.plot(profile, GHIA_HEIGHTS, label=f"Re = {reynolds}")
            axes.plot(ghia(reynolds), GHIA_HEIGHTS, "o", color=line.get_color(), fillstyle="none")
        axes.set(xlabel="u / the lid's speed", ylabel="height", title="Circles are Ghia et al.")
        axes.legend()
        axes.figure.savefig(plot)  # type: ignore[union-attr]


if __name__ == "__main__":
    main()
