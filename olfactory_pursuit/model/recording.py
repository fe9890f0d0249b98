"""Reads and writes the .npz file of a recorded plume or of a wind field (see docs/plumes.md)."""

import contextlib
import functools
import hashlib
import io
import math
import os
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ..errors import InputError, shown
from ..files import atomic_write, last_change, writing
from .grid import Grid

FORMAT_VERSION = 1
MAX_VALUES = 200_000_000
STRONGEST_WIND = 100.0

_FIELDS = ("concentration", "wind")
_NAMES = (*_FIELDS, "source", "origin", "cell", "period", "format_version")
# Coordinates may be those of a map projection.
_RANGES = {
    "concentration": (-1e30, 1e30),
    "wind": (-STRONGEST_WIND, STRONGEST_WIND),
    "source": (-1e7, 1e7),
    "origin": (-1e7, 1e7),
    "cell": (1e-4, 1e4),
    "period": (1e-4, 1e6),
    "format_version": (1, 1e9),
}
_LONGEST_HEADER, _VALUES_PER_READ = 4096, 1 << 20
_SAVE_AGAIN = "save it again with numpy.savez"


@dataclass(frozen=True, eq=False)
class Recording:
    """What the file gives once for all frames has a single frame here."""

    grid: Grid
    wind: NDArray[np.float32] | None = None
    """[frame, y, x, 2], in m/s."""
    concentration: NDArray[np.float32] | None = None
    """[frame, y, x]."""
    source: NDArray[np.float64] | None = None
    """[frame, 2], in metres."""
    period: float = 1.0
    """Seconds between two frames."""

    @functools.cached_property
    def digest(self) -> str:
        """Of the numbers, however they were packed."""
        digest = hashlib.sha256(repr((tuple(self.grid), self.period)).encode())
        for array in (self.wind, self.concentration, self.source):
            digest.update(b"none" if array is None else np.ascontiguousarray(array).data)
        return digest.hexdigest()[:16]


def read_plume(path: str | os.PathLike[str]) -> Recording:
    """It has `concentration` and `source`. Its arrays are shared between callers."""
    return _read(os.fspath(path), ("concentration", "source", "period"), last_change(str(path)))


def read_wind(path: str | os.PathLike[str]) -> Recording:
    """It has `wind`. The plume that the file may also hold is not read."""
    return _read(os.fspath(path), ("wind",), last_change(str(path)))


def write_recording(path: Path, recording: Recording) -> None:
    arrays: dict[str, Any] = {"origin": recording.grid.corner, "cell": recording.grid.cell}
    for name, array in (("wind", recording.wind), ("source", recording.source)):
        if array is not None:
            arrays[name] = array[0] if (array == array[0]).all() else array
    if recording.concentration is not None:
        arrays["concentration"] = recording.concentration
    with writing(path), atomic_write(path) as stream:
        np.savez_compressed(
            stream, format_version=FORMAT_VERSION, period=recording.period, **arrays
        )


class _Header(NamedTuple):
    shape: tuple[int, ...]
    is_fortran: bool
    dtype: "np.dtype[Any]"
    length: int


@functools.lru_cache(maxsize=2)
def _read(path: str, needed: tuple[str, ...], _version: object) -> Recording:
    names = _NAMES if "source" in needed else set(_NAMES) - {"concentration", "source"}
    with _explained(path), _opened(path) as archive:
        members = {info.filename.removesuffix(".npy"): info for info in archive.infolist()}
        headers = {name: _header(archive, members[name]) for name in names if name in members}
        if "format_version" in headers:
            _check_version(archive, members["format_version"], headers["format_version"])
        if missing := [name for name in (*needed, "origin", "cell") if name not in headers]:
            found = shown(sorted(members))
            raise InputError(f"it has no array {missing[0]}, only {found}; see docs/plumes.md")
        _check_shapes({name: header.shape for name, header in headers.items()})
        arrays = {name: _values(archive, members[name], each) for name, each in headers.items()}
    for name, dimensions in (("wind", 3), ("source", 1)):
        if name in arrays and arrays[name].ndim == dimensions:
            arrays[name] = arrays[name][None]
    (x, y), (height, width) = arrays["origin"].tolist(), arrays[needed[0]].shape[1:3]
    return Recording(
        Grid((x, y), arrays["cell"].item(), width, height),
        arrays.get("wind"),
        arrays.get("concentration"),
        arrays.get("source"),
        arrays["period"].item() if "period" in arrays else Recording.period,
    )


@contextlib.contextmanager
def _explained(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"recording {shown(path)}: {error}") from None
    except MemoryError:
        raise InputError(f"recording {shown(path)} is too large for the memory; crop it") from None
    except Exception:  # Damage surfaces as any of a dozen errors, from zlib to the tokenizer.
        raise InputError(
            f"recording {shown(path)}: it is damaged, or no .npz file; {_SAVE_AGAIN}"
        ) from None


def _opened(path: str) -> zipfile.ZipFile:
    if not os.path.isfile(path):
        raise InputError("there is no such file; give the path of an .npz file")
    if not os.access(path, os.R_OK):
        raise InputError("it may not be read; change its permissions")
    return zipfile.ZipFile(path)


def _header(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> _Header:
    name = member.filename.removesuffix(".npy")
    # zipfile puts no bound on what the other methods unpack in one read.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{name} is packed in a way that NumPy does not use; {_SAVE_AGAIN}")
    with archive.open(member) as stream:
        start = io.BytesIO(stream.read(_LONGEST_HEADER))
    read: Any = npy.read_array_header_2_0
    if npy.read_magic(start) == (1, 0):
        read = npy.read_array_header_1_0
    shape, is_fortran, dtype = read(start)
    header = _Header(shape, is_fortran, dtype, start.tell())
    if header.dtype.kind not in "biuf":
        what = "pickled objects" if header.dtype.hasobject else f"values of type {header.dtype.str}"
        raise InputError(f"{name} holds {what}; save it as an array of real numbers")
    if (size := math.prod(header.shape)) > MAX_VALUES:
        raise InputError(
            f"{name} has {size} values and the limit is {MAX_VALUES}; "
            "keep fewer frames, or use a larger cell"
        )
    if header.length + size * header.dtype.itemsize != member.file_size:
        raise InputError(f"{name} is not as long as its shape says; {_SAVE_AGAIN}")
    return header


def _check_version(archive: zipfile.ZipFile, member: zipfile.ZipInfo, header: _Header) -> None:
    if header.shape == () and (version := _values(archive, member, header)) > FORMAT_VERSION:
        raise InputError(
            f"it has format version {version:g} and this release reads up to {FORMAT_VERSION}; "
            "upgrade olfactory_pursuit"
        )


def _check_shapes(shapes: Mapping[str, tuple[int, ...]]) -> None:
    def check(name: str, fits: bool, wanted: str) -> None:
        if name in shapes and (not fits or min(shapes[name], default=1) < 1):
            raise InputError(f"{name} has the shape {list(shapes[name])}; make it {wanted}")

    for name in ("cell", "period", "format_version"):
        check(name, shapes.get(name) in ((), (1,)), "one number")
    check("origin", shapes["origin"] == (2,), "[2], for x and y")
    wind, field = shapes.get("wind", ()), shapes.get("concentration")
    if field is None:
        check("wind", len(wind) in (3, 4) and wind[-1] == 2, "[y, x, 2] or [frame, y, x, 2]")
        return
    check("concentration", len(field) == 3, "[frame, y, x], with at least one of each")
    for name, each in (("wind", (*field[1:], 2)), ("source", (2,))):
        allowed = each, (field[0], *each)
        wanted = f"{list(allowed[0])} or {list(allowed[1])}, to go with concentration"
        check(name, shapes.get(name) in allowed, wanted)


def _values(archive: zipfile.ZipFile, member: zipfile.ZipInfo, header: _Header) -> NDArray[Any]:
    """Read in pieces, so that a file of doubles needs no more memory than what is kept of it."""
    name, order = member.filename.removesuffix(".npy"), -1 if header.is_fortran else 1
    (low, high), shape = _RANGES[name], header.shape[::order]
    values = np.empty(math.prod(shape), np.float32 if name in _FIELDS else np.float64)
    with archive.open(member) as stream:
        stream.read(header.length)
        for first in range(0, len(values), _VALUES_PER_READ):
            content = stream.read(_VALUES_PER_READ * header.dtype.itemsize)
            piece = np.frombuffer(content, header.dtype).astype(np.float64)
            if len(bad := np.flatnonzero(~((piece >= low) & (piece <= high)))):
                at = [int(each) for each in np.unravel_index(first + bad[0], shape)][::order]
                raise _bad_value(name, piece[bad[0]], at)
            values[first : first + _VALUES_PER_READ] = piece
    return values.reshape(shape).T if header.is_fortran else values.reshape(shape)


def _bad_value(name: str, value: float, at: list[int]) -> InputError:
    low, high = _RANGES[name]
    cure = f"it must be from {low:g} to {high:g}"
    if math.isnan(value) and name in _FIELDS:
        cure = "put 0 where there is no value, as numpy.nan_to_num does"
    text = "NaN" if math.isnan(value) else f"{value:g}"
    return InputError(f"{name}{at or ''} is {text}; {cure}")
