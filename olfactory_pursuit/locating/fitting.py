"""Fits a robot's settings to a log that it did not make."""

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from ..belief.tracker import Tracker
from ..errors import InputError
from ..model.arena import Point
from ..sensing.logs.survey import Survey
from ..settings import Settings
from ..settings.declaration import with_values

# A sample stands for one place, so its sensor should not move over more cells than this.
LONGEST_STRIDE = 3.0


def for_log(
    settings: Settings, survey: Survey, fixed: Collection[str], notes: list[str]
) -> Settings:
    """The settings under which to play it. Keys that are `fixed` stay as they are."""
    if settings.arena.map == "topic":
        raise InputError(
            "arena.map is topic, but no map server runs here; set it to the map's file"
        )
    # Nothing in a log says that the target was not met, or that the first sample was odor.
    values: dict[str, object] = {"capture.source": "belief", "search.start": "uniform"}
    speed, interval = _fastest_sensor(survey)
    cell, period = settings.arena.cell, settings.step_period
    if speed * period > LONGEST_STRIDE * cell and period > 2 * interval:
        better = float(f"{max(cell / speed, interval):.2g}")
        cause = f"a sensor moves {speed * period:.3g} m in a step of {period:g} s"
        if settings.air.model == "open" and "step_period" not in fixed:
            values["step_period"] = better
            notes.append(f"{cause}, so steps of {better:g} s are taken instead")
        else:
            notes.append(f"{cause}, which blurs its readings; set step_period to {better:g}")
    return with_values(settings, {key: values[key] for key in values.keys() - set(fixed)})


def middle_of(survey: Survey, cell: float) -> Point:
    """It is a whole number of cells from the first place, as on a robot that starts there."""
    x, y = (
        float(axis[0] + cell * round(((axis.min() + axis.max()) / 2 - axis[0]) / cell))
        for axis in (survey.x, survey.y)
    )
    return x, y


def within_arena(survey: Survey, tracker: Tracker, notes: list[str]) -> NDArray[np.bool_]:
    """Which readings can be used. Raises InputError if most cannot."""
    places, which = np.unique(survey.x + 1j * survey.y, return_inverse=True)
    inside = np.array([_is_inside(tracker, (p.real, p.imag)) for p in places.tolist()])[which]
    arena, first = tracker.arena, int(inside.argmin())
    spans = np.ptp(survey.x) / arena.width, np.ptp(survey.y) / arena.height
    if arena.periodic and max(spans) > arena.cell:
        notes.append(
            "the places span more than the arena, which is periodic, so they wrap round; for a "
            "real site, enlarge it and set arena.boundary to walls"
        )
    if inside.all():
        return inside
    (left, bottom), (right, top) = (
        arena.corner,
        arena.position((arena.width - 0.5, arena.height - 0.5)),
    )
    width, height = (math.ceil(np.ptp(axis) / arena.cell) + 3 for axis in (survey.x, survey.y))
    if arena.has_map:
        where, cure = "off the map's free floor", "check that the places are in the map's frame"
    else:
        where = f"outside the arena (x {left:.8g} to {right:.8g}, y {bottom:.8g} to {top:.8g})"
        cures = ["arena.x and arena.y to auto"] * tracker.settings.arena.is_placed
        cures += [f"arena.width to {width}"] * (width > arena.width + 2)
        cures += [f"arena.height to {height}"] * (height > arena.height + 2)
        cure = f"to take all in, set {', '.join(cures or ['a larger arena.cell'])}"
    count = f"{(~inside).sum()} of {len(inside)} readings are {where}"
    example = f"such as at ({survey.x[first]:.8g}, {survey.y[first]:.8g})"
    if inside.mean() < 0.5:
        raise InputError(f"{count}, {example}; {cure}")
    notes.append(f"{count}, {example}, and are left out; {cure}")
    return inside


def _is_inside(tracker: Tracker, place: Point) -> bool:
    try:
        tracker.check_place(place)
    except InputError:
        return False
    return True


def _fastest_sensor(survey: Survey) -> tuple[float, float]:
    """Its speed while under way, and the usual time between its readings."""
    fastest = 0.0, math.inf
    for rows in rows_by_sensor(survey):
        seconds, places = survey.seconds[rows], survey.x[rows] + 1j * survey.y[rows]
        if len(rows) < 3 or (interval := float(np.median(np.diff(seconds)))) <= 0:
            continue
        # Over several seconds, the jitter of a fixed sensor's GPS does not pass for speed.
        hop = min(math.ceil(10 / interval), len(rows) // 2)
        times = np.maximum(seconds[hop:] - seconds[:-hop], interval)
        speed = float(np.percentile(abs(places[hop:] - places[:-hop]) / times, 80))
        fastest = max(fastest, (speed, interval))
    return fastest


def rows_by_sensor(survey: Survey) -> list[NDArray[np.intp]]:
    order = np.argsort(survey.sensor, kind="stable")
    return np.split(order, np.bincount(survey.sensor, minlength=len(survey.sensors)).cumsum()[:-1])
