"""The simulator's flow solver against two published flows, and its speed.

python -m benchmark.airflow [--plot FILE]
"""

import argparse
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from olfactory_pursuit import load_world
from olfactory_pursuit.simulation.flow.lattice_boltzmann import Fluid
from olfactory_pursuit.simulation.recorder import record
from olfactory_pursuit.study.plots.figures import drawing

SPEED, PICTURE_SEED = 0.1, 3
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
    return np.asarray(np.interp(GHIA_HEIGHTS, (np.arange(side) + 0.5) / side, middle))


def williamson(reynolds: float) -> float:
    """The Strouhal number of a cylinder, by the fit of Williamson (1989) to his measurements."""
    return -3.3265 / reynolds + 0.1816 + 1.6e-4 * reynolds


def strouhal(reynolds: float, diameter: int = 16) -> float:
    """Of a cylinder in a box of 30 by 20 diameters, whose edges are held at the stream's speed."""
    rows, columns = np.mgrid[: 20 * diameter, : 30 * diameter]
    is_open = np.hypot(columns - 10 * diameter + 0.5, rows - 10 * diameter + 0.5) > diameter / 2
    is_edge = np.pad(np.zeros_like(is_open[2:, 2:]), 1, constant_values=True)
    edges = rows[is_edge], columns[is_edge]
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


def draw_the_leak(path: Path) -> None:
    from matplotlib.colors import LogNorm

    plume = record(load_world("leak", {"seed": PICTURE_SEED}), 1, 0.1)
    assert plume.wind is not None and plume.concentration is not None and plume.source is not None
    wind, (x, y) = plume.wind[0], np.moveaxis(plume.grid.centres(), -1, 0)
    speed = np.linalg.norm(wind, axis=-1)
    with drawing(path, (11, 3.6)) as figure:
        air, gas = figure.subplots(1, 2, sharey=True)
        speeds = air.pcolormesh(x, y, np.where(speed > 0, speed, np.nan), cmap="Blues")
        figure.colorbar(speeds, label="wind (m/s)")
        air.streamplot(x[0], y[:, 0], wind[..., 0], wind[..., 1], 1.4, 0.5, "k", arrowsize=0.6)
        ppm = np.where(speed > 0, plume.concentration[0].clip(0.1), np.nan)
        figure.colorbar(gas.pcolormesh(x, y, ppm, norm=LogNorm(), cmap="Oranges"), label="ppm")
        gas.plot(*plume.source[0], "*", color="green", markersize=12)
        for axes in air, gas:
            axes.set(aspect="equal", facecolor="dimgrey", xlabel="x (m)")
            axes.grid(False)
        air.set(ylabel="y (m)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, help="only draw the air and the gas of the world leak")
    if plot := parser.parse_args().plot:
        return draw_the_leak(plot)
    cavity(100, 8, 1)
    for reynolds in GHIA:
        side, crossings, began = 128, 60, time.process_time()
        errors = abs(cavity(reynolds, side, crossings) - ghia(reynolds))
        rate = side**3 * crossings / SPEED / (time.process_time() - began) / 1e6
        print(
            f"cavity, Re = {reynolds}: u differs by {errors.mean():.3f} of the lid's speed on "
            f"average, and {errors.max():.3f} at most ({rate:.0f} million cells a second)"
        )
    for reynolds in (100, 150):
        print(f"cylinder, Re = {reynolds}: St = {strouhal(reynolds):.3f}", end=", ")
        print(f"and Williamson has {williamson(reynolds):.3f}")


if __name__ == "__main__":
    main()
