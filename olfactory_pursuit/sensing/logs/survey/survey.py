"""A survey as arrays, whichever kind of file it came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....errors import InputError, shown
from ....settings.sensor import SensorSettings
from ...polarity import shared_polarity
from .projection import Floats, Projection

# What loggers write for no reading. Taken for a background, it would make all that follows gas.
FILL_VALUES = (-999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999)


class Sensor(NamedTuple):
    name: str
    heading: str = ""
    unit: str = ""
    """Of `Survey.value`, which may not be the heading's."""
    polarity: str = "rising"


@dataclass(frozen=True)
class Survey:
    """One entry for each reading, in the order of time. Only the wind may be NaN."""

    seconds: Floats
    """From the first row."""
    x: Floats
    y: Floats
    value: Floats
    wind_u: Floats
    """The way that the air moves, along x, in m/s."""
    wind_v: Floats
    sensor: NDArray[np.intp]
    """An index into `sensors`."""
    sensors: tuple[Sensor, ...]
    missing: int = 0
    """The readings that were left out for want of a number, a time or a place."""
    notes: tuple[str, ...] = ()
    """What was assumed or left out, for the user to read."""
    projection: Projection | None = None
    """Of a log in latitude and longitude."""


class Track(NamedTuple):
    """One sensor's part of the survey."""

    sensor: Sensor
    entries: Floats
    """Its seconds, x, y, value, and wind along x and y, in rows."""


def joined(tracks: Sequence[Track], settings: SensorSettings, notes: list[str]) -> Survey:
    """Leaves out the entries without a reading or a place, and decides the polarities."""
    for _, entries in tracks:
        if (is_fill := np.isin(entries[3], FILL_VALUES)).any():
            if (note := f"readings of {entries[3, is_fill][0]:g} count as missing") not in notes:
                notes.append(note)
            entries[3, is_fill] = np.nan
    whole = [Track(name, each[:, np.isfinite(each[:4]).all(axis=0)]) for name, each in tracks]
    kept = [track for track in whole if track.entries.size]
    if not kept:
        raise InputError(
            f"no row has both a reading in {shown(tracks[0].sensor.heading)} and a place; "
            "choose another column with --column, or check the places"
        )
    if lost := [shown(track.sensor.name) for track in whole if not track.entries.size]:
        notes.append(f"left out for want of readings or a place: {', '.join(lost[:10])}")
    polarities = shared_polarity(
        settings, [(sensor.heading, entries[3].tolist()) for sensor, entries in kept], notes
    )
    sensors = [
        track.sensor._replace(polarity=way) for track, way in zip(kept, polarities, strict=True)
    ]
    entries = np.concatenate([track.entries for track in kept], axis=1)
    index = np.repeat(np.arange(len(kept)), [track.entries.shape[1] for track in kept])
    order = np.argsort(entries[0], kind="stable")
    seconds, x, y, value, u, v = np.ascontiguousarray(entries[:, order])
    return Survey(seconds, x, y, value, u, v, index[order], tuple(sensors), notes=tuple(notes))
