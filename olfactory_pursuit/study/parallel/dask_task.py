"""What runs on a Dask worker."""

import contextlib
import hashlib
import importlib.metadata
import pickle
import socket
import threading
from collections.abc import Mapping
from pathlib import Path

from ...errors import InputError
from .batches import Outcomes, play


def _source_digest() -> str:
    package, digest = Path(__file__).parents[2], hashlib.sha256()
    paths = (path for pattern in ("[!.]*.py", "[!.]*.npz") for path in package.rglob(pattern))
    for name in sorted(path.relative_to(package).as_posix() for path in paths):
        digest.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"with source digest {digest.hexdigest()[:12]}"


# All that the results depend on. It is taken on import, since a worker goes on running the code
# that it has loaded, whatever happens to the files.
SOFTWARE = {
    "olfactory_pursuit": _source_digest(),
    **{name: importlib.metadata.version(name) for name in ("numpy", "scipy", "numba")},
}

_preparing = threading.Lock()


def play_for_client(software: Mapping[str, str], settings: bytes, episodes: range) -> Outcomes:
    """The settings come pickled, since only the same code is sure to understand them."""
    for name, version in software.items():
        if SOFTWARE.get(name) != version:
            raise InputError(
                f"a Dask worker on {socket.gethostname()} runs {name} {SOFTWARE.get(name)} and "
                f"this command runs {name} {version}, so results could differ; "
                "install the same on both, and restart the workers"
            )
    # Threads prepare in turn, so that one solves the Q-table and the others find it in the cache.
    with contextlib.nullcontext() if episodes else _preparing:
        return play(pickle.loads(settings), episodes)
