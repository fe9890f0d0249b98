"""Draws a finding: the belief over the map, with the sensors, the wind and the track."""

import os
from typing import Any

import numpy as np

from ..model.arena import Point
from ..study.plots.figures import COLOURS, drawing, literal
from ..view.air import wind_arrows
from .finding import Finding
from .fitting import rows_by_sensor

BLUE, RED, GREEN, PINK = COLOURS[:4]
WALL, GREY = "#3b3f4a", "#6b7080"
MOST_NAMES, MOST_MARKS = 16, 5000
MAP_INCHES = 7.2
_ARROWS = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.002}


def plot_finding(finding: Finding, title: str, path: str | os.PathLike[str]) -> None:
    from matplotlib.colors import ListedColormap, PowerNorm

    arena, belief = finding.arena, finding.belief
    (left, bottom), cell = arena.corner, arena.cell
    extent = left, left + arena.width * cell, bottom, bottom + arena.height * cell
    tall = MAP_INCHES * float(np.clip(arena.height / arena.width, 0.2, 1.1))
    width, height = MAP_INCHES + 2.2, tall + 1.8
    with drawing(path, (width, height)) as figure:
        # matplotlib's own layout cuts the labels off a map that has to keep its shape.
        axes, key = figure.subplots(2)
        axes.set_position((1.1 / width, 1.4 / height, MAP_INCHES / width, tall / height))
        key.set_position((0, 0, 1, 0.9 / height))
        style: dict[str, Any] = {"origin": "lower", "extent": extent, "interpolation": "nearest"}
        density = 100 * belief.probability / cell**2
        # A flat belief stays pale.
        norm = PowerNorm(0.6, 0, max(density.max(), 10 * density[arena.floor].mean()))
        image = axes.imshow(density, cmap="Blues", norm=norm, **style)
        figure.colorbar(image, axes.inset_axes((1.02, 0, 0.025, 1)), label="belief (% in a m²)")
        walls = np.ma.masked_array(np.ones(arena.floor.shape), arena.floor)
        axes.imshow(walls, cmap=ListedColormap([WALL]), **style)

        _outline(axes, finding, finding.region, BLUE, "solid", "90% region")
        _air(axes, finding)
        _sensors(axes, finding)
        if finding.track:
            _track(axes, finding)
        if finding.detections:
            star: dict[str, Any] = {"color": "gold", "markeredgecolor": "black", "markersize": 15}
            axes.plot(*finding.estimate.position, "*", label="estimate", zorder=6, **star)

        east, north = ("", "") if finding.survey.projection is None else (", east", ", north")
        axes.set(xlabel=f"x{east} (m)", ylabel=f"y{north} (m)", xlim=extent[:2], ylim=extent[2:])
        axes.ticklabel_format(useOffset=False, style="plain")
        axes.grid(False)
        figure.text(0.5, 1 - 0.2 / height, literal(title), ha="center", va="center")
        key.axis("off")
        key.legend(*axes.get_legend_handles_labels(), loc="center", ncol=3, fontsize="small")


def _track(axes: Any, finding: Finding) -> None:
    seconds, x, y, confidence = np.transpose(finding.track)
    axes.plot(*_broken_at_seams(finding, x, y), color=PINK, linewidth=1, alpha=0.6, zorder=5)
    axes.scatter(x, y, 2 + 30 * confidence, PINK, linewidths=0, zorder=5)
    axes.plot([], [], ".-", color=PINK, label="target's track (larger where surer)")
    start: dict[str, Any] = {"color": PINK, "markeredgecolor": "black", "zorder": 6}
    axes.plot(x[0], y[0], "s", label=f"its start, at {seconds[0]:.0f} s", **start)


def _outline(axes: Any, finding: Finding, cells: Any, colour: str, dash: str, label: str) -> None:
    if cells.any():
        # A rim of empty cells closes the line along the arena's edge.
        rows, columns = (np.arange(-1, size + 1) for size in cells.shape)
        x, y = finding.arena.position((columns, rows))
        rimmed = np.pad(cells, 1).astype(float)
        axes.contour(x, y, rimmed, [0.5], colors=colour, linestyles=dash, linewidths=1.2)
        axes.plot([], [], color=colour, linestyle=dash, label=label)


def _air(axes: Any, finding: Finding) -> None:
    layers, arena, wind = finding.layers, finding.arena, finding.samples[-1].mean_wind
    if "plume" in layers and finding.detections:
        strong = layers["plume"] > layers["plume"].max() / 4
        _outline(axes, finding, strong, GREEN, "dashed", "expected plume, at the end")
    u, v = (layers["wind_x"], layers["wind_y"]) if "wind_x" in layers else wind or (0.0, 0.0)
    segments, fastest = wind_arrows(u, v, arena)
    if fastest:
        tails, tips = segments[::3].transpose(1, 2, 0)
        axes.quiver(*tails, *(tips - tails), color=GREY, alpha=0.5, **_ARROWS)
        label = f"wind at the end (longest: {fastest:.2g} m/s)"
        axes.plot(
            [], [], linestyle="", marker=r"$\rightarrow$", markersize=12, color=GREY, label=label
        )


def _sensors(axes: Any, finding: Finding) -> None:
    survey, cell = finding.survey, finding.arena.cell
    # Each is in the legend once.
    labels = {"fixed": "fixed sensor", "path": "sensor's path", "upwind": "where its gas came from"}
    hits = [(s.x, s.y, int(s.sensor)) for s in finding.samples if s.detected]
    marks = np.array(hits).reshape(-1, 3)
    for number, (sensor, rows) in enumerate(
        zip(survey.sensors, rows_by_sensor(survey), strict=True)
    ):
        x, y = survey.x[rows], survey.y[rows]
        if max(np.ptp(x), np.ptp(y)) > cell:
            every = len(x) // MOST_MARKS + 1
            path = _broken_at_seams(finding, x[::every], y[::every])
            axes.plot(
                *path, color="black", linewidth=0.6, alpha=0.6, label=labels.pop("path", None)
            )
            continue
        marks[marks[:, 2] == number, :2] = place = x.mean(), y.mean()
        axes.plot(*place, "k^", markersize=4, zorder=5, label=labels.pop("fixed", None))
        if len(survey.sensors) <= MOST_NAMES:
            _upwind(axes, finding, place, str(number), labels)
            name = literal("".join(filter(str.isprintable, sensor.name))[:20])
            axes.annotate(name, place, (8, 8), textcoords="offset points", fontsize="small")
    if hits:
        places, counts = np.unique(marks[:, :2], axis=0, return_counts=True)
        every, sizes = (
            len(places) // MOST_MARKS + 1,
            14 + 400 * (counts - 1) / max(counts.max(), 30),
        )
        x, y = _wrapped(finding, *places[::every].T)
        most = f" (largest: {counts.max()})" if counts.max() > 1 else ""
        style = {"color": RED, "alpha": 0.6, "linewidths": 0, "zorder": 4}
        axes.scatter(x, y, sizes[::every], label=f"detections{most}", **style)


def _upwind(axes: Any, finding: Finding, place: Point, sensor: str, labels: dict[str, str]) -> None:
    """A line against the mean wind of a sensor's detections, if they agree on one."""
    winds = [
        complex(*s.wind) for s in finding.samples if s.detected and s.wind and s.sensor == sensor
    ]
    if len(winds) >= 5 and abs(sum(winds)) > 0.7 * sum(map(abs, winds)):
        reach = max(finding.arena.floor.shape) * finding.arena.cell / 10
        way = -reach * sum(winds) / abs(sum(winds))
        x, y = np.transpose([place, np.add(place, (way.real, way.imag))])
        axes.plot(x, y, color=RED, linewidth=1.2, label=labels.pop("upwind", None))


def _wrapped(finding: Finding, x: Any, y: Any) -> Any:
    arena = finding.arena
    return arena.confine((x, y)) if arena.periodic else (x, y)


def _broken_at_seams(finding: Finding, x: Any, y: Any) -> tuple[Any, Any]:
    """In a periodic arena, a line leaves at one edge and comes in at the other."""
    arena, (x, y) = finding.arena, _wrapped(finding, x, y)
    if not arena.periodic:
        return x, y
    jumps = (abs(np.diff(x)) / arena.width > arena.cell / 2) | (
        abs(np.diff(y)) / arena.height > arena.cell / 2
    )
    seams = np.flatnonzero(jumps) + 1
    return np.insert(x, seams, np.nan), np.insert(y, seams, np.nan)
