"""List every setting, or check a world and show the values that it comes to."""

import argparse
import json

from ..inputs import check_map, check_plume, check_policy
from ..settings import load_world
from ..settings.arena import MAP_TOPIC
from ..settings.reference import markdown_table
from .common import Report, overrides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("world", metavar="WORLD", nargs="?", help="a bundled name or a path")


def run(arguments: argparse.Namespace) -> Report:
    settings = load_world(arguments.world or "discrete", overrides(arguments))
    if settings.arena.map != MAP_TOPIC:
        check_map(settings)
        check_plume(settings)
    check_policy(settings)
    values = settings.to_dict()
    if arguments.world is None and not arguments.set:
        return Report(values, markdown_table())
    lines = [f"    {key}: {json.dumps(value)}" for key, value in values.items()]
    return Report(values, "\n".join(["/**:", "  ros__parameters:", *lines]))
