"""The files that `train` writes and `best` plays: an .npz with a network, or with constants.

Format 1 holds the weights of a network for many worlds. Format 2 adds `header`, which is JSON.
"""

import json
import math
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, shown
from ...files import atomic_write, read_arrays
from ...settings import Settings
from .network import Network

FORMAT_VERSION = 2
# What a file holds: the network of `Lookahead`, that of `Tailored`, or a policy's knobs.
GENERAL, TAILORED, KNOBS = "general", "tailored", "knobs"
MOST_BYTES = 10_000_000


@dataclass(frozen=True, eq=False)
class Stored:
    kind: str
    network: Network | None = None
    knobs: dict[str, float] = field(default_factory=dict)
    """By the name of their class and their own, as in HybridKnobs.odds."""
    world: dict[str, object] | None = None
    """The settings that it was made for. None for a family of worlds."""
    seconds: float = 0.0
    """On one core."""
    steps: int = 0
    """Of all its training."""
    has_lost: bool = False
    """Whether it was slower than `best` without it, in the comparison that ended its training."""

    def save(self, path: Path) -> None:
        header = {name: value for name, value in vars(self).items() if name != "network"}
        weights = {} if self.network is None else self.network._asdict()
        arrays: dict[str, Any] = {name: each.astype(np.float16) for name, each in weights.items()}
        with atomic_write(path) as stream:
            np.savez_compressed(
                stream, format_version=FORMAT_VERSION, header=json.dumps(header).encode(), **arrays
            )

    @classmethod
    def load(cls, path: Path, cure: str = "make one with `olfactory-pursuit train`") -> "Stored":
        name = shown(str(path))
        if not path.is_file():
            raise InputError(f"there is no file {name}; {cure}")
        try:
            with zipfile.ZipFile(path) as archive:
                if sum(each.file_size for each in archive.infolist()) > MOST_BYTES:
                    raise ValueError
            arrays = read_arrays(path)
            version = int(arrays["format_version"])
            if version <= FORMAT_VERSION:
                return _checked(arrays, version)
        except Exception:  # Damage surfaces as any of a dozen errors.
            raise InputError(f"{name} is damaged, or no file of `train`; {cure}") from None
        raise InputError(
            f"{name} has format version {version} and this release reads up to {FORMAT_VERSION}; "
            "upgrade olfactory_pursuit"
        )


def shipped_path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.npz")


def load_shipped(name: str) -> Stored:
    return Stored.load(shipped_path(name), "install it again")


def given_path(settings: Settings) -> Path | None:
    """`policy.file`, unless it is the policy pomdp's, as in a sweep over both policies."""
    path = Path(settings.policy.file)
    if not settings.policy.file or path.suffix == ".policy":
        return None
    try:
        with zipfile.ZipFile(path) as archive:
            return None if "vectors.npy" in archive.namelist() else path
    except Exception:  # Loading it will say what is wrong.
        return path


def _checked(arrays: dict[str, Any], version: int) -> Stored:
    header = json.loads(arrays["header"].item()) if version > 1 else {"kind": GENERAL}
    network = None
    if header["kind"] != KNOBS:
        network = Network.blank(arrays["first"].shape[1])
        for name, weights in network._asdict().items():
            if arrays[name].shape != weights.shape or not np.isfinite(arrays[name]).all():
                raise ValueError
            weights[:] = arrays[name]
    stored = Stored(network=network, **header)
    numbers = (stored.seconds + 1, stored.steps + 1, *stored.knobs.values())
    if (
        stored.kind not in (GENERAL, TAILORED, KNOBS)
        or not all(0 < number < math.inf for number in numbers)
        or not isinstance(stored.world, dict if stored.kind == TAILORED else dict | None)
    ):
        raise ValueError
    return stored
