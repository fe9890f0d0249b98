"""`best`: a network where one has been trained, routes between walls, and else a heuristic."""

import logging
from typing import NamedTuple

from ..jit import COMPILES
from ..model import PursuitModel
from ..settings import Settings
from ..settings.declaration import with_values
from .hybrid import Hybrid
from .knobs import tuned
from .learned.catalogue import learned_policy, misled_by, untrained_in, users_file
from .policy import Policy
from .routes.route import Route, RouteKnobs, chaser
from .seek import SeekKnobs
from .space_aware import SpaceAware, SpaceAwareKnobs
from .weight import hybrid_weight

# On a larger floor the patches are too coarse for a plume, or too many for 50 ms.
MOST_CELLS = 16_000

_log = logging.getLogger(__name__)


class HybridKnobs(NamedTuple):
    """Each multiplies what the settings say."""

    odds: float = 1.0
    """w / (1 − w)"""
    horizon: float = 1.0
    """γ / (1 − γ)"""


class Best:
    @staticmethod
    def build(model: PursuitModel, settings: Settings) -> Policy:
        # The networks that we ship were trained on the paper's filter.
        may_use_network = not settings.keeps_headings or _has_own_network(settings)
        if may_use_network and (policy := learned_policy(model, settings)) is not None:
            return policy
        knobs = tuned(knobs_of(settings), settings)
        if isinstance(knobs, RouteKnobs):
            return _between_walls(model, settings, knobs)
        if novelty := untrained_in(model, settings) or misled_by(settings):
            name = "space_aware" if isinstance(knobs, SpaceAwareKnobs) else "hybrid"
            _log.info("note: best has no network for %s, so it plays as %s", novelty, name)
        if isinstance(knobs, SpaceAwareKnobs):
            return SpaceAware.build(model, settings)._replace(knobs=knobs)
        assert isinstance(knobs, HybridKnobs)  # `as_played` has left real air to `seek`.
        return Hybrid.build(model, _with_knobs(settings, knobs))


def knobs_of(settings: Settings) -> SeekKnobs | SpaceAwareKnobs | RouteKnobs | HybridKnobs:
    """The defaults of the heuristic that `best` plays in this world."""
    if settings.air.model == "field":
        return SeekKnobs()
    if settings.target.speed == 0:
        return RouteKnobs() if settings.arena.map else SpaceAwareKnobs()
    # Against a target that runs along the lattice, routes and their chase lose to the hybrid.
    return RouteKnobs() if settings.keeps_headings else HybridKnobs()


def _has_own_network(settings: Settings) -> bool:
    stored = users_file(settings)
    return stored is not None and stored.network is not None and not stored.has_lost


def _between_walls(model: PursuitModel, settings: Settings, knobs: RouteKnobs) -> Policy:
    """A route seeks the first whiff. In wind, that comes from so far off that it saves nothing."""
    is_windy = any(model.odors[0].drift)
    if is_windy and not model.arena.has_map:
        return chaser(knobs, model, settings)
    if is_windy:
        where = "in wind"
    elif model.arena.floor.sum() > MOST_CELLS:
        where = f"on over {MOST_CELLS} cells"
    elif not COMPILES:
        where = "without compiled kernels"
    else:
        return Route.of(knobs, model, settings)
    _log.info("note: best plans no routes %s, so it plays as hybrid", where)
    return Hybrid.build(model, settings)


def _with_knobs(settings: Settings, knobs: HybridKnobs) -> Settings:
    def scaled(share: float, factor: float) -> float:
        return share * factor / (1 - share + share * factor)

    if knobs == HybridKnobs():
        return settings
    weight = scaled(hybrid_weight(settings), knobs.odds)
    discount = min(max(scaled(settings.policy.discount, knobs.horizon), 0.5), 0.999)
    return with_values(settings, {"policy.weight": weight, "policy.discount": discount})
