"""Compute a world's Q-table and compile the kernels ahead of time."""

import argparse

from ..errors import InputError
from ..settings import load_world
from ..settings.declaration import with_values
from .common import Report, add_world, overrides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_world(parser)


def run(arguments: argparse.Namespace) -> Report:
    # The hybrid needs the table and most kernels, whichever policy the world names.
    own = load_world(arguments.world, overrides(arguments))
    settings = with_values(own, {"policy.name": "hybrid"})

    from ..model import PursuitModel
    from ..policies.tables import cache as table_cache
    from ..policies.tables.q_table import QTable, goes_by_paths
    from ..simulation.episode import EpisodeRunner

    if own.policy.name == "best":
        EpisodeRunner(own)
    model = PursuitModel.from_settings(settings.assumed()).as_searched(settings.assumed())
    if goes_by_paths(model):
        EpisodeRunner(settings)
        nothing = {"path": None, "bytes": 0, "was_cached": False, "exact": False}
        return Report(nothing, "The kernels are compiled. A map needs no stored Q-table.")
    table = QTable(model, settings.policy.discount)
    path, cached = table_cache.cache_path(table.key), table_cache.load(table.key) is not None
    if not cached:
        try:
            table_cache.save(table.key, table.solve())
        except OSError as error:
            raise InputError(table_cache.explain(error)) from None
    EpisodeRunner(settings)

    size = path.stat().st_size
    facts = {"path": str(path), "bytes": size, "was_cached": cached, "exact": table.exact}
    verb = "was already in" if cached else "is now in"
    return Report(facts, f"The Q-table ({size / 1e6:.2f} MB) {verb} {path}")
