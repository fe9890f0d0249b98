"""Which network `best` plays in a world: the user's own, or one of those that are shipped."""

import logging
from pathlib import Path

from ...errors import InputError, shown
from ...model import PursuitModel
from ...settings import Settings
from ..policy import Policy
from ..pomdp.worlds import check_same_world, differences
from ..tables.q_table import goes_by_paths
from .appraiser import input_count
from .lookahead import INPUTS, Lookahead
from .stored import GENERAL, Stored, given_path, load_shipped, shipped_path
from .tailored import Tailored

# Each of these bundled worlds has a network of its own, under its name.
TAILORED_WORLDS = ("benchmark_19", "benchmark_53", "benchmark_windy", "benchmark_faint")

# What the general networks have been trained on, in cells and steps.
SIDES = (11, 101)
PERSISTENCES = (0.5, 100.0)
SPEEDS = (0.25, 1.0)
LENGTHS = (1.0, 8.0)
# μ over K0(r/λ). The paper's worlds have about 0.6.
STRENGTHS = (0.12, 3.0)
CAPTURE_CELLS = (5, 21)
# From this persistence on, it pays to meet the target as it comes round the torus.
AMBUSH_STEPS = 12
# In cells. The filter forgets the heading of a target off the lattice. Over longer runs round a
# torus the network, which trusts it, does no better than the hybrid, and then worse.
LONGEST_CONTINUOUS_RUN = 7.0

_log = logging.getLogger(__name__)


def learned_policy(model: PursuitModel, settings: Settings) -> Policy | None:
    """None where there is no network for the world."""
    stored = users_file(settings)
    if stored is not None and stored.has_lost:
        _log.info("note: best passes over policy.file, since its training found nothing better")
    if stored is None or stored.has_lost:
        stored = shipped_for(model, settings)
    if stored is None or stored.network is None or goes_by_paths(model):
        return None
    if stored.kind == GENERAL:
        return Lookahead.of(stored.network, model, settings)
    return Tailored.of(stored.network, model)


def users_file(settings: Settings) -> Stored | None:
    path = given_path(settings)
    return None if path is None else load_for(path, settings)


def load_for(path: Path, settings: Settings) -> Stored:
    """A network that was made for another world is refused. Knobs suit any building."""
    stored, name = Stored.load(path), shown(str(path))
    if stored.network is None:
        return stored
    model = PursuitModel.from_settings(settings)
    if stored.world is not None:
        check_same_world(name, stored.world, settings, "train")
    elif novelty := untrained_in(model, settings):
        raise InputError(
            f"{name} was not trained for {novelty}; train this world into another file"
        )
    if stored.network.inputs != (INPUTS if stored.kind == GENERAL else input_count(model)):
        raise InputError(f"{name} is damaged; make another with `olfactory-pursuit train`")
    return stored


def shipped_for(model: PursuitModel, settings: Settings) -> Stored | None:
    name = tailored_name(settings)
    if name is None and not (untrained_in(model, settings) or misled_by(settings)):
        name = family_name(settings)
    return None if name is None else load_shipped(name)


def policy_path(settings: Settings) -> Path:
    """The file that `best` may read in this world. A bad `policy.file` is refused."""
    if users_file(settings) is not None:
        return Path(settings.policy.file)
    return shipped_path(tailored_name(settings) or family_name(settings))


def tailored_name(settings: Settings) -> str | None:
    for name in TAILORED_WORLDS if settings.target.speed == 0 else ():
        if not differences(load_shipped(name).world or {}, settings):
            return name
    return None


def family_name(settings: Settings) -> str:
    """Searches differ so much between these three kinds of world that each has its own network."""
    if settings.arena.boundary == "walls":
        return "walls"
    is_on_lattice = settings.target.motion == "lattice"
    return "ambush" if is_on_lattice and settings.persistence_steps >= AMBUSH_STEPS else "periodic"


def untrained_in(model: PursuitModel, settings: Settings) -> str | None:
    """The first thing about a world that the general networks have not been trained on."""
    arena, odor = model.arena, model.odors[0]
    features = {
        "maps or obstacles": goes_by_paths(model),
        "wind": any(odor.drift),
        "a sensor that errs": odor.false_positive or odor.false_negative,
        "learning": settings.learn,
        "odor in three dimensions": odor.is_3d,
        "more than two levels": model.levels > 2,
    }
    numbers = [
        ("this target.speed", settings.target_cells_per_step, SPEEDS),
        ("this arena.width", arena.width, SIDES),
        ("this arena.height", arena.height, SIDES),
        ("this target.persistence", settings.persistence_steps, PERSISTENCES),
        ("this target.capture_radius", model.captured(arena.centre).sum(), CAPTURE_CELLS),
        ("this odor.length_scale", odor.length, LENGTHS),
        ("this odor.rate", odor.scale, STRENGTHS),
    ]
    features |= {name: not low <= round(value, 9) <= high for name, value, (low, high) in numbers}
    return next((name for name, is_new in features.items() if is_new), None)


def misled_by(settings: Settings) -> str | None:
    run = settings.persistence_steps * settings.target_cells_per_step
    is_long = run > LONGEST_CONTINUOUS_RUN and settings.arena.boundary == "periodic"
    is_misled = is_long and settings.target.motion == "continuous"
    return "long runs off the lattice of a torus" if is_misled else None
