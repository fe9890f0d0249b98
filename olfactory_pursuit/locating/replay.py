"""Plays a survey to a `Searcher`."""

import dataclasses
import math
from collections.abc import Callable, Collection

import numpy as np

from ..errors import InputError
from ..model.arena import Point
from ..searcher import Searcher
from ..sensing.detectors import describe, resolved
from ..sensing.logs.survey import Survey
from ..sensing.sample import Sample
from ..sensing.stage import Sensing
from ..settings import Settings
from ..settings.kinds import AUTO
from ..settings.sensor import SensorSettings
from .bags.recording import SWITCH
from .finding import Finding
from .fitting import for_log, middle_of, rows_by_sensor, within_arena
from .track import Plane, track_of

TRACK_POINTS = 200
_CHUNK = 256


def locate(
    survey: Survey,
    settings: Settings,
    *,
    is_bag: bool = False,
    fixed: Collection[str] = (),
    advance: Callable[[int], None] = lambda readings: None,
) -> Finding:
    """Settings that are `fixed` are not fitted to the log. `advance` counts the readings played."""
    notes = list(survey.notes)
    searcher = Searcher(settings := for_log(settings, survey, fixed, notes))
    tracker = searcher.tracker
    if not tracker.is_placed:
        tracker.place(middle_of(survey, settings.arena.cell))
    rows = np.flatnonzero(within_arena(survey, tracker, notes))

    # A bare number in a bag is judged as on the robot's topic, and one in a table as by `detect`.
    kinds = [
        dataclasses.replace(
            resolved(settings.sensor, from_device=bool(each.unit) or not is_bag),
            polarity=each.polarity,
        )
        for each in survey.sensors
    ]
    stages = {kind: Sensing(dataclasses.replace(settings, sensor=kind)) for kind in set(kinds)}
    stage_of, are_switches = [stages[kind] for kind in kinds], _switches(survey, settings.sensor)

    samples: list[Sample] = []
    beliefs: list[tuple[float, Plane]] = []
    moves, has_smelled = tracker.settings.target.speed > 0, False
    pause = max(survey.seconds[-1] / TRACK_POINTS, settings.step_period)
    due, before = 0.0, 0.0
    columns = survey.seconds, survey.x, survey.y, survey.value, survey.wind_u, survey.wind_v
    for first in range(0, len(rows), _CHUNK):
        chunk = rows[first : first + _CHUNK]
        entries = zip(*(each[chunk].tolist() for each in (*columns, survey.sensor)), strict=True)
        for seconds, x, y, value, u, v, sensor in entries:
            if moves and has_smelled and due <= before < seconds:
                beliefs.append((before, tracker.position()))
                due = before + pause
            searcher.sensing, before = stage_of[sensor], seconds
            wind: Point | None = None if math.isnan(u + v) else (u, v)
            reading = bool(value) if are_switches[sensor] else value
            searcher.observe(seconds, (x, y), reading, wind, str(sensor))
            if searcher.samples > len(samples):
                samples.append(tracker.history[-1])
                has_smelled |= samples[-1].detected
        advance(len(chunk))
    # What was read in the last, unfinished step.
    samples += [
        each for stage in stages.values() for each in stage.flush() if tracker.observe(each)
    ]
    if not samples:
        raise InputError(
            f"the log ends after {survey.seconds[-1]:g} s, before the detector is ready; record "
            "more, or shorten sensor.warm_up or sensor.onset.calibration"
        )
    has_track = moves and any(each.detected for each in samples)

    rules = (
        "a reading of 1" if is_switch else describe(kind)
        for kind, is_switch in zip(kinds, are_switches, strict=True)
    )
    belief, estimate = searcher.belief(), searcher.estimate()
    return Finding(
        survey=survey,
        arena=tracker.arena,
        radius=tracker.settings.target.capture_radius,
        belief=belief,
        estimate=estimate,
        samples=samples,
        track=track_of([*beliefs, (before, tracker.position())], tracker) if has_track else [],
        layers=tracker.layers(),
        rule=", or ".join(dict.fromkeys(rules)),
        trouble=tracker.trouble,
        notes=notes,
        outside=len(survey.seconds) - len(rows),
    )


def _switches(survey: Survey, settings: SensorSettings) -> list[bool]:
    """Which sensors give verdicts: a Bool, or only 0 and 1 where no detector has been chosen."""
    is_open = settings.detector == AUTO and settings.threshold == SensorSettings.threshold
    return [
        each.unit == SWITCH or (is_open and bool(np.isin(survey.value[rows], (0, 1)).all()))
        for each, rows in zip(survey.sensors, rows_by_sensor(survey), strict=True)
    ]
