"""Keeps computed tables on disk. Whatever is wrong with the cache, it costs only time."""

import hashlib
import logging
import os
from pathlib import Path

import numpy as np

from ...belief.kernels.layout import Floats
from ...files import CACHE_VARIABLE, atomic_write, cache_folder, read_arrays

FORMAT_VERSION = 1

_log = logging.getLogger(__name__)


def cache_path(key: str) -> Path:
    return cache_folder() / f"q-{key[:32]}.npz"


def load(key: str) -> Floats | None:
    """The table stored under `key`, if there is one and it is whole."""
    path = cache_path(key)
    if not os.path.isfile(path):
        return None
    try:
        stored = read_arrays(path)
        table: Floats = stored["table"]
        if stored["format_version"] == FORMAT_VERSION and stored["digest"] == _digest(key, table):
            return table
    except Exception as error:
        _log.debug("cannot read %s: %r", path, error)
    _log.warning("the cached Q-table %s is damaged or stale, so it is computed again", path)
    return None


def save(key: str, table: Floats) -> None:
    """Store a table. Raises OSError if the cache cannot be written."""
    path = cache_path(key)
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(path) as stream:
        np.savez(stream, format_version=FORMAT_VERSION, digest=_digest(key, table), table=table)


def explain(error: OSError) -> str:
    """Why `save` failed, and the cure."""
    return (
        f"the Q-table cannot be stored in {cache_folder()} ({error.strerror}); "
        f"set {CACHE_VARIABLE} to a writable folder"
    )


def _digest(key: str, table: Floats) -> str:
    """Ties the values to the key, so that neither damage nor another world's file passes."""
    digest = hashlib.sha256(f"{key} {table.dtype.str} {table.shape}".encode())
    digest.update(np.ascontiguousarray(table).data)
    return digest.hexdigest()
