"""The file that `solve` writes: an .npz, which is read and written a vector at a time."""

import contextlib
import json
import math
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...errors import InputError, shown
from ...files import atomic_write
from ...model import MOVES
from ...settings import Settings
from .alphas import Alphas
from .problem import Problem
from .symmetry import Folding
from .upper_bound import LEAF, NODE
from .worlds import check_same_world, world_facts

FORMAT_VERSION = 1
MOST_VECTORS = 1_000_000
# A value from 0 to 1 is stored as a whole number up to this.
_SCALE, _STORED = 2**16 - 1, np.dtype("<u2")
_LONGEST_HEADER = 100_000


class Progress(NamedTuple):
    discount: float
    lower_bound: float
    upper_bound: float
    seconds: float
    backups: int


def save(
    path: Path, problem: Problem, progress: Progress, alphas: Alphas, tree: NDArray[np.void]
) -> None:
    count = int(alphas.used[0])
    header = {
        "format_version": FORMAT_VERSION,
        "vectors": count,
        **progress._asdict(),
        "start": problem.settings.search.start,
        "world": world_facts(problem.settings),
    }
    arrays = {"moves": alphas.moves[:count].astype("u1"), "tree": tree}
    if alphas.is_sketched[0]:
        arrays |= {"sketcher": alphas.sketcher, "vector_sketcher": alphas.vector_sketcher}
    layout = {"descr": _STORED.str, "fortran_order": False, "shape": (count, *problem.shape)}
    with atomic_write(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("header.json", json.dumps(header, indent=1))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                npy.write_array(member, array)
        with archive.open("vectors.npy", "w", force_zip64=True) as member:
            npy.write_array_header_1_0(member, layout)
            for folded in alphas.vectors[:count]:
                vector = problem.folding.unfold(folded).clip(0, 1)
                member.write(np.rint(vector * _SCALE).astype(_STORED).tobytes())


class StoredPolicy:
    """Making one reads only the header, and refuses a file of another world."""

    def __init__(self, path: Path, settings: Settings) -> None:
        self._path, self.name = path, f"the policy {shown(str(path))}"
        with self._member("header.json") as member:
            header = json.loads(member.read(_LONGEST_HEADER))
            if header["format_version"] > FORMAT_VERSION:
                raise InputError(
                    f"{self.name} has format version {header['format_version']} and this release "
                    f"reads up to {FORMAT_VERSION}; upgrade olfactory_pursuit"
                )
            self.count = int(header["vectors"])
            # The bounds are those of the first belief. The vectors serve for any.
            self.start = header.get("start", "detection")
            numbers = [float(header[name]) for name in Progress._fields[:-1]]
            discount, lower, upper, seconds = numbers
            self.progress = Progress(discount, lower, upper, seconds, int(header["backups"]))
            _require(all(0 <= each < math.inf for each in self.progress))
            _require(0 < self.count <= MOST_VECTORS)
            check_same_world(self.name, header["world"], settings)

    def alphas(self, folding: Folding, capacity: int = 0) -> Alphas:
        with self._member("vectors.npy") as member:
            size, moves = len(folding.places), self._array("moves", np.dtype("u1"), (self.count,))
            shape = _shape(member, _STORED)
            _require(shape[0] == self.count and math.prod(shape[1:]) == size)
            _require(moves.max() < len(MOVES))
            alphas = Alphas.empty(max(capacity, self.count), len(folding.weights), folding.holds)
            with zipfile.ZipFile(self._path) as archive:
                alphas.is_sketched[0] = "sketcher.npy" in archive.namelist()
            for name in ("sketcher", "vector_sketcher") if alphas.is_sketched[0] else ():
                sketcher = getattr(alphas, name)
                sketcher[:] = self._array(name, np.dtype("<f4"), sketcher.shape)
                _require(np.isfinite(sketcher).all())
            for move in moves:
                vector = np.frombuffer(member.read(size * _STORED.itemsize), _STORED, size)
                alphas.append(folding.fold(np.divide(vector, _SCALE, dtype=np.float32)), move)
        return alphas

    def tree(self) -> NDArray[np.void]:
        with self._member("tree.npy") as member:
            (count,) = _shape(member, NODE)
            nodes = np.frombuffer(member.read(), NODE, count)
            _require(((nodes["children"] >= LEAF) & (nodes["children"] < count)).all())
            return nodes

    def _array(self, name: str, kind: "np.dtype[Any]", shape: tuple[int, ...]) -> NDArray[Any]:
        with self._member(f"{name}.npy") as member:
            _require(_shape(member, kind) == shape)
            return np.frombuffer(member.read(), kind).reshape(shape)

    @contextlib.contextmanager
    def _member(self, name: str) -> Iterator[IO[bytes]]:
        """Reading a member to its end checks its CRC."""
        try:
            with zipfile.ZipFile(self._path) as archive, archive.open(name) as member:
                yield member
        except InputError:
            raise
        except MemoryError:
            raise InputError(f"{self.name} does not fit in memory; solve with less") from None
        except (PermissionError, IsADirectoryError) as error:
            raise InputError(f"cannot read {self.name} ({error.strerror}); give another") from None
        except Exception:  # Damage surfaces as any of a dozen errors.
            raise InputError(
                f"{shown(str(self._path))} is damaged, or is not from `olfactory-pursuit solve`; "
                "restore it from a copy, or solve into another file"
            ) from None


def _shape(member: IO[bytes], kind: "np.dtype[Any]") -> tuple[int, ...]:
    _require(npy.read_magic(member) == (1, 0))
    shape, is_fortran, found = npy.read_array_header_1_0(member)
    _require(found == kind and not is_fortran)
    return tuple(shape)


def _require(condition: object) -> None:
    if not condition:
        raise ValueError
