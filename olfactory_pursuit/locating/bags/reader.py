"""Joins a bag's readings, poses and winds into a survey."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from ...errors import InputError, shown
from ...model.arena import Point
from ...model.pose import Pose, carried
from ...sensing.logs.file import Progress
from ...sensing.logs.layout import Layout
from ...sensing.logs.survey import Sensor, Survey
from ...sensing.logs.survey.places import fixed_places
from ...sensing.logs.survey.projection import Floats
from ...sensing.logs.survey.survey import Track, joined
from ...sensing.wind import Anemometer
from ...settings import Settings
from .bag import open_bag
from .path import RobotPath
from .recording import Heard, Recording


def read_bag(
    path: Path,
    settings: Settings,
    layout: Layout | None = None,
    topics: Sequence[str] = (),
    namespaces: Sequence[str] = (),
    progress: Progress = lambda share: None,
) -> Survey:
    """Each namespace is a robot, with a sensor on each of `topics`, or else on sensor.topic.

    Of `layout`, only `no_wind`, `origin` and the fixed places count. Those are named after topics.
    """
    layout = layout or Layout()
    places, projection = fixed_places(settings.sensor.log, layout)
    tracks: dict[str, Track] = {}
    notes: list[str] = []
    try:
        with open_bag(path) as bag:
            robots: Sequence[str | None] = namespaces or [None]
            for done, namespace in enumerate(robots):
                recording = Recording(bag, settings, namespace)
                found = recording.listen_to_sensors([*places, *topics] or [settings.sensor.topic])
                fixed = dict(zip(found, places.values(), strict=False))
                if len(fixed) < len(set(found)):
                    recording.listen_to_poses()
                if not layout.no_wind:
                    recording.listen_to_wind()
                recording.play(_part_of(progress, done, len(robots)))
                notes += recording.notes
                for track in _tracks(recording, fixed, settings, bag.epoch):
                    tracks[track.sensor.name] = track
        return dataclasses.replace(
            _joined([*tracks.values()], settings, notes), projection=projection
        )
    except OSError as error:
        raise InputError(f"bag {shown(str(path))}: {error.strerror}; give a readable bag") from None
    except InputError as error:
        raise InputError(f"bag {shown(str(path))}: {error}") from None


def _part_of(progress: Progress, done: int, parts: int) -> Progress:
    return lambda share: progress((done + share) / parts)


def _tracks(
    recording: Recording, fixed: Mapping[str, Point], settings: Settings, epoch: int
) -> Iterator[Track]:
    poses, inlet = recording.poses, (settings.sensor.x, settings.sensor.y)
    # Without a robot, an anemometer stands still, and only wind.yaw turns it.
    path = RobotPath(poses or [(epoch, Pose(epoch, 0, 0))], epoch, settings.drive.pose_timeout)
    wind_seconds, winds = _winds(recording, path, settings)
    for (topic, unit), heard in recording.readings.items():
        seconds, values = _in_time(heard, path)
        if topic in fixed:
            places = np.tile(fixed[topic], (len(seconds), 1))
        else:
            at = np.transpose(path.at(seconds, settings.arena.cell)).tolist()
            places = np.array([carried(Pose(0, *each), inlet) for each in at])
            places *= 1 if poses else np.nan
        is_one_of_many = sum(each == topic for each, _ in recording.readings) > 1
        name = f"{topic} ({unit})" if is_one_of_many else topic
        wind = _since_the_last(seconds, wind_seconds, winds, settings.step_period)
        sensor = Sensor(name, f"{topic} ({unit})" if unit else topic, unit)
        yield Track(sensor, np.array([seconds, *places.T, values, *wind.T]))


def _in_time(heard: Sequence[Heard], path: RobotPath) -> tuple[Floats, Floats]:
    seconds = path.time_of([each.received for each in heard], [each.stamp for each in heard])
    order = np.argsort(seconds, kind="stable")
    return seconds[order], np.array([each.value for each in heard], np.float64)[order]


def _winds(recording: Recording, path: RobotPath, settings: Settings) -> tuple[Floats, Floats]:
    """In the arena's frame. A reading in any other is from an anemometer on the robot."""
    if not recording.winds:
        return np.zeros(0), np.zeros((0, 2))
    marked = [e._replace(value=(*e.value, e.frame in recording.frames)) for e in recording.winds]
    seconds, readings = _in_time(marked, path)
    # It sees the path as the node does, and the very pose of each reading too.
    times = np.concatenate([path.seconds, seconds])
    poses = np.transpose(path.at(times, settings.arena.cell)).tolist()
    anemometer, winds, last = Anemometer(settings.wind), readings[:, :2], None
    for each in np.argsort(times, kind="stable").tolist():
        stamp, is_placed = round(times[each] * 1e9), not np.isnan(poses[each][0])
        if is_placed and stamp != last:
            anemometer.see(Pose(last := stamp, *poses[each]))
        if (row := each - len(path.seconds)) >= 0 and not readings[row, 2]:
            winds[row] = (
                anemometer.in_arena((winds[row, 0], winds[row, 1])) if is_placed else np.nan
            )
    known = np.isfinite(winds[:, 0])
    return seconds[known], winds[known]


def _since_the_last(seconds: Floats, wind_seconds: Floats, winds: Floats, step: float) -> Floats:
    """The mean wind between each reading and the one before it, or NaN if there was none."""
    interval = max(float(np.median(np.diff(seconds))) if len(seconds) > 1 else 0.0, step)
    begins = np.maximum(np.append(-np.inf, seconds[:-1]), seconds - 2 * interval)
    # What was recorded a moment after a reading was measured with it.
    first, last = np.searchsorted(wind_seconds, np.array([begins, seconds]) + 0.01, "right")
    sums = np.vstack([[0, 0], winds.cumsum(axis=0)])
    return np.asarray(
        (sums[last] - sums[first]) / np.where(last > first, last - first, np.nan)[:, None]
    )


def _joined(tracks: Sequence[Track], settings: Settings, notes: list[str]) -> Survey:
    if not tracks:
        raise InputError("; ".join(["it has no usable reading", *notes]))
    if not any(np.isfinite(track.entries[1]).any() for track in tracks):
        cure = "check that the pose was recorded with them, and the pose.* settings"
        raise InputError("; ".join(["no reading has a pose", *notes, cure]))
    survey = joined(tracks, settings.sensor, notes)
    missing = sum(track.entries.shape[1] for track in tracks) - len(survey.seconds)
    return dataclasses.replace(survey, seconds=survey.seconds - survey.seconds[0], missing=missing)
