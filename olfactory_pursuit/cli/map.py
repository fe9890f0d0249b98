"""Show which cells a world's map comes to, and how much of its floor they keep."""

import argparse

from ..errors import InputError
from ..settings import load_world
from .common import Report, add_world, overrides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_world(parser)
    parser.add_argument(
        "--plot", metavar="FILE", help="draw the arena over the map, in a .png, .svg or .pdf file"
    )


def run(arguments: argparse.Namespace) -> Report:
    from ..study.plots.figures import figure_path

    settings = load_world(arguments.world, overrides(arguments))
    if not settings.arena.map:
        raise InputError("this world has no map; give one, with --set arena.map=FILE.yaml")
    path = None if arguments.plot is None else figure_path(arguments.plot)

    from ..model import Arena
    from ..model.maps import floor_plan
    from ..model.maps.coverage import DROPPED, KEPT, OUT_OF_REACH
    from ..study.plots.map_plot import plot_map

    plan, arena = floor_plan(settings), Arena.from_settings(settings)
    coverage, start = plan.coverage, arena.place_in(arena.centre)
    kept, dropped, beyond = map(coverage.area, (KEPT, DROPPED, OUT_OF_REACH))
    free, kept_out = int(arena.free.sum()), int(arena.keepout.sum())
    facts: dict[str, object] = {
        "floor_kept": coverage.floor_kept,
        "cell": arena.cell,
        "radius": settings.drive.radius,
        "width": arena.width,
        "height": arena.height,
        "free_cells": free,
        "keepout_cells": kept_out,
        "start": [round(each, 6) for each in start],
        "area_kept": round(kept, 3),
        "area_dropped": round(dropped, 3),
        "area_out_of_reach": round(beyond, 3),
        "notes": list(plan.notes),
    }
    summary = f"Cells of {arena.cell:g} m keep {coverage.floor_kept:.1%}"
    zones = f", and the robot keeps out of {kept_out} of those" if settings.arena.keepout else ""
    lines = [
        f"{summary} of the {kept + dropped:.1f} m² that a robot of radius "
        f"{settings.drive.radius:g} m could reach; {beyond:.1f} m² more are out of its reach",
        f"{free} of {arena.width} × {arena.height} cells are free{zones}",
        f"The start is at ({start[0]:.2f}, {start[1]:.2f})",
    ]
    if path is not None:
        plot_map(plan, arena, f"{summary} of the floor in the robot's reach", path)
        facts["plot"] = str(path)
        lines.append(f"The figure is in {path}")
    return Report(facts, "\n".join(lines))
