"""`best`: a network where one has been trained, and elsewhere the best heuristic."""

import logging
from typing import NamedTuple

from ..model import PursuitModel
from ..settings import Settings
from ..settings.declaration import with_values
from .hybrid import Hybrid
from .knobs import tuned
from .learned.catalogue import learned_policy, misled_by, untrained_in
from .policy import Policy
from .space_aware import SpaceAware, SpaceAwareKnobs
from .weight import hybrid_weight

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
        if (policy := learned_policy(model, settings)) is not None:
            return policy
        is_at_rest = settings.target.speed == 0
        if novelty := untrained_in(model, settings) or misled_by(settings):
            name = "space_aware" if is_at_rest else "hybrid"
            _log.info("note: best has no network for %s, so it plays as %s", novelty, name)
        if is_at_rest:
            return SpaceAware.build(model, settings)._replace(
                knobs=tuned(SpaceAwareKnobs(), settings)
            )
        return Hybrid.build(model, _with_knobs(settings, tuned(HybridKnobs(), settings)))


def knobs_of(settings: Settings) -> tuple[float, ...]:
    """The defaults of the heuristic that `best` plays in this world."""
    return SpaceAwareKnobs() if settings.target.speed == 0 else HybridKnobs()


def _with_knobs(settings: Settings, knobs: HybridKnobs) -> Settings:
    def scaled(share: float, factor: float) -> float:
        return share * factor / (1 - share + share * factor)

    if knobs == HybridKnobs():
        return settings
    weight = scaled(hybrid_weight(settings), knobs.odds)
    discount = min(max(scaled(settings.policy.discount, knobs.horizon), 0.5), 0.999)
    return with_values(settings, {"policy.weight": weight, "policy.discount": discount})
