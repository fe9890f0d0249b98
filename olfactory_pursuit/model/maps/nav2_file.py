"""Reads a map as Nav2's map server does: a YAML file, and the image that it names."""

import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from ...errors import InputError
from ...settings.kinds import Choice, Flag, Kind, Number, Numbers
from ...text import open_text
from .images import find_image, read_image
from .occupancy import FREE, OCCUPIED, UNKNOWN, OccupancyMap

MAX_YAML_BYTES = 100_000
# Every map saver writes the shade 205 for unknown. Humble's also writes a free_thresh of 0.25.
_SAVERS_UNKNOWN = 1 - 205 / 255
# An image editor may have moved the shade a little.
_GREY_TOLERANCE = 2.5 / 255
_SHARE = Number(0, 1)


def read_map(path: Path) -> OccupancyMap:
    entries = _entries(path)
    image = entries.get("image")
    if not isinstance(image, str) or not image.strip() or not image.isprintable():
        raise InputError("it names no image; add a line such as `image: map.pgm`")
    resolution = _value(entries, "resolution", Number(1e-4, 1e4))
    notes, pose = [], entries.get("origin")
    if isinstance(pose, list) and len(pose) == 3 and str(pose[2]).lower().lstrip("+-.") == "nan":
        entries["origin"] = [*pose[:2], "0"]
        notes.append("the yaw in its origin is not a number, and is taken as 0; write 0 there")
    origin = _value(entries, "origin", Numbers(3, Number(-1e7, 1e7)))
    free, occupied = (_value(entries, f"{key}_thresh", _SHARE) for key in ("free", "occupied"))
    if free > occupied:
        raise InputError("free_thresh is above occupied_thresh; swap them")
    mode = _value({"mode": "trinary", **entries}, "mode", Choice(("trinary", "scale", "raw")))
    negate = _SHARE.parse(entries.get("negate"))
    if negate not in (0, 1):
        negate = _value(entries, "negate", Flag())

    pixels = read_image(find_image(path.parent, image.strip()))
    shade = np.arange(pixels.white + 1) / pixels.white
    if mode == "raw":
        meaning = np.rint(shade * 255)
        meaning[meaning > OCCUPIED] = UNKNOWN
    else:
        occupancy = shade if negate else 1 - shade
        between = OCCUPIED * (occupancy - free) / max(occupied - free, 1e-9)
        meaning = np.rint(between) if mode == "scale" else np.full_like(shade, UNKNOWN)
        meaning[occupancy < free] = FREE
        meaning[occupancy > occupied] = OCCUPIED
        meaning[occupancy == 0], meaning[occupancy == 1] = FREE, OCCUPIED
        if mode == "trinary" and free > _SAVERS_UNKNOWN:
            is_grey = np.abs(occupancy - _SAVERS_UNKNOWN) < _GREY_TOLERANCE
            is_used = np.zeros(len(shade), np.bool_)
            is_used[pixels.levels] = True
            # With no lighter shade in it, the grey is the floor of a drawing.
            if (is_used & is_grey).any() and (is_used & ~is_grey & (meaning == FREE)).any():
                meaning[is_grey] = UNKNOWN
                notes.append(
                    f"its grey is the map saver's mark for unknown, and is read so, though its "
                    f"free_thresh of {free:g} would make it free; write 0.196 there, for Nav2 too"
                )
    values = meaning.astype(np.int8)[pixels.levels]
    if pixels.is_clear is not None and mode != "raw":
        values[pixels.is_clear] = UNKNOWN
    return OccupancyMap(values[::-1].copy(), resolution, origin, tuple(notes))


def _entries(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as stream:
            content = stream.read(MAX_YAML_BYTES + 1)
    except OSError as error:
        raise InputError(f"{error.strerror}; give the path of the map's YAML file") from None
    entries = None
    if len(content) <= MAX_YAML_BYTES:
        text = open_text(io.BytesIO(content)).read()
        # A backslash is in a path from Windows, and no escape. OpenCV has a header of its own.
        text = re.sub("[\t\N{NO-BREAK SPACE}]|^%YAML:.*", " ", text).replace("\\", "/")
        try:
            entries = yaml.load(text, yaml.BaseLoader)  # This loader makes nothing but text.
        except (yaml.YAMLError, RecursionError, ValueError, OverflowError):
            entries = None
    if not isinstance(entries, dict):
        raise InputError("this is not a map's YAML file; give the one that map_saver wrote")
    return entries


def _value(entries: Mapping[str, Any], key: str, kind: Kind) -> Any:
    if key not in entries:
        raise InputError(f"it has no {key}; add it, as {kind.allowed}")
    value = kind.parse(entries[key])
    if value is None:
        raise InputError(f"its {key} must be {kind.allowed}; correct it")
    return value
