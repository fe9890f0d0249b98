"""`best`: the learned look-ahead where it has been trained, and elsewhere the best heuristic."""

import logging

from ..model import PursuitModel
from ..settings import Settings
from .hybrid import Hybrid
from .learned.lookahead import Lookahead
from .learned.network import Network, network_name, weights_path
from .policy import Policy
from .space_aware import SpaceAware
from .tables.q_table import goes_by_paths

# What the networks have been trained on, in cells and steps.
SIDES = (11, 101)
PERSISTENCES = (0.5, 100.0)
SPEEDS = (0.25, 1.0)
LENGTHS = (1.0, 8.0)
# μ over K0(r/λ). The paper's worlds have about 0.6.
STRENGTHS = (0.12, 3.0)
CAPTURE_CELLS = (5, 21)
# In cells. The filter forgets the heading of a target off the lattice. Over longer runs round a
# torus the network, which trusts it, does no better than the hybrid, and then worse.
LONGEST_CONTINUOUS_RUN = 7.0

_log = logging.getLogger(__name__)


class Best:
    @staticmethod
    def build(model: PursuitModel, settings: Settings) -> Policy:
        novelty = untrained_in(model, settings) or _misled_by(settings)
        if novelty is None:
            return Lookahead.of(Network.load(weights_path(network_name(settings))), model, settings)
        is_at_rest = settings.target.speed == 0
        name = "space_aware" if is_at_rest else "hybrid"
        _log.info("note: best has no network for %s, so it plays as %s", novelty, name)
        return (SpaceAware if is_at_rest else Hybrid).build(model, settings)


def untrained_in(model: PursuitModel, settings: Settings) -> str | None:
    """The first thing about a world that the training has not covered."""
    arena, odor = model.arena, model.odors[0]
    features = {
        "maps or obstacles": goes_by_paths(model),
        "wind": any(odor.drift),
        "a sensor that errs": odor.false_positive or odor.false_negative,
        "learning": settings.learn,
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


def _misled_by(settings: Settings) -> str | None:
    run = settings.persistence_steps * settings.target_cells_per_step
    is_long = run > LONGEST_CONTINUOUS_RUN and settings.arena.boundary == "periodic"
    is_misled = is_long and settings.target.motion == "continuous"
    return "long runs off the lattice of a torus" if is_misled else None
