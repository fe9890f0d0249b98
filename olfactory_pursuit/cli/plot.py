"""Draw a sweep's mean search time, with error bars."""

import argparse

from ..errors import InputError
from .common import Report, point_facts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the folder that `sweep --out` wrote")
    parser.add_argument(
        "--out", metavar="FILE", help="a .png, .svg or .pdf file (default: DIR/plot.png)"
    )


def run(arguments: argparse.Namespace) -> Report:
    from ..study.plots.figures import figure_path
    from ..study.sweeps.folder import SweepFolder

    if arguments.set:
        raise InputError("plot draws stored results, which --set cannot change; give it to `sweep`")
    folder = SweepFolder(arguments.folder)
    folder.manifest()
    path = figure_path(folder.path / "plot.png" if arguments.out is None else arguments.out)

    from ..study.plots.sweep_plot import caption, plot_sweep
    from ..study.sweeps.sweep import load_sweep

    sweep = load_sweep(folder.path)
    plot_sweep(sweep, path)
    facts = {
        "path": str(path),
        "episodes": sweep.episodes,
        "missing": sweep.missing,
        "points": point_facts(sweep),
    }
    return Report(facts, "\n".join([*caption(sweep), f"The figure is in {path}"]))
