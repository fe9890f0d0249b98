"""Save a simulated plume and its wind as a recorded plume."""

import argparse
from pathlib import Path

from ..errors import InputError, shown
from ..settings import load_world
from ..settings.options import Amount, Count
from .common import Report, add_seed, add_world, out_path, overrides

_FRAMES, _CELL = Count(1, 10**6), Amount(1e-3, 1e4)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_world(parser)
    add_seed(parser)
    parser.add_argument("--out", required=True, metavar="FILE.npz", help="the file to write")
    parser.add_argument(
        "--frames",
        metavar="N",
        type=lambda raw: _FRAMES.check("--frames", raw),
        default=100,
        help="how many steps to record (default: 100)",
    )
    parser.add_argument(
        "--cell",
        metavar="M",
        type=lambda raw: _CELL.check("--cell", raw),
        help="the side of the file's cells, in metres (default: half of arena.cell)",
    )


def run(arguments: argparse.Namespace) -> Report:
    settings, path = load_world(arguments.world, overrides(arguments)), out_path(arguments.out)
    if settings.odor.is_modelled:
        raise InputError(
            f"odor.plume is {settings.odor.plume}, which has no concentration to record; "
            "set it to filaments"
        )
    if path.suffix != ".npz":
        raise InputError(f"a recording is a NumPy archive; end {shown(arguments.out)} in .npz")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {shown(str(path.parent))}; make it, or change --out")
    if (
        settings.odor.file
        and path.exists()
        and path.resolve() == Path(settings.odor.file).resolve()
    ):
        raise InputError("--out is odor.file, which would be lost; give another name")

    from ..model.recording import write_recording
    from ..simulation.recorder import record

    recording = record(settings, arguments.frames, arguments.cell or settings.arena.cell / 2)
    write_recording(path, recording)
    assert recording.source is not None
    grid, (x, y) = recording.grid, recording.source[0].tolist()
    facts = {"path": str(path), "frames": arguments.frames, "cell": grid.cell, "source": [x, y]}
    return Report(
        facts,
        f"{arguments.frames} frames of {grid.width} x {grid.height} cells are in {path}. "
        f"The source starts at ({x:.2f}, {y:.2f}).",
    )
