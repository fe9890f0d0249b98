"""The belief about a target that moves: a filter over its heading and its cell."""

import math

import numpy as np

from ...model import Arena, PursuitModel
from ...model.airflow.factors import Floats
from ...settings import Settings
from ..runs import runs_of
from . import closeness, weights
from .air import Air
from .fixed import Watch
from .trail import Odor, Singles, Trail
from .whiffs import Sniff, is_slow

# In each step, this much of the belief goes back to the prior, so that no error is for ever.
RENEWAL = 2e-4
MISS = 0.05
LEAST_FOOTPRINT = 1e-6
# A fixed sensor's samples count as one while the target runs so many metres.
FIXED_RUN = 2.0
# In nats: the most that whiffs surprise a sound belief by, on average over about so many.
USUAL_SURPRISE, MISFIT_MEMORY = 0.85, 20
# Clean air lets the misfit fade, but more slowly than whiffs that fit.
CLEAN_SHARE = 0.8
LONGEST_WAIT = 200


class MovingTarget:
    def __init__(self, air: Air, model: PursuitModel, settings: Settings) -> None:
        self._air, self._floor, self.runs = air, model.arena.floor, runs_of(model, settings)
        self._nodes = air.mesh.node_at[self._floor]
        self._stride = settings.target.speed * settings.step_period
        self.weights = weights.table("trail", is_slow(settings))
        """At [fact of the place, fact of the sample]."""
        self.near_weights = weights.table("near", is_slow(settings))[0]
        self.begin()

    def begin(self) -> None:
        shape = len(self.runs.turns), len(self._nodes)
        self.joint: Singles = np.full(shape, 1 / math.prod(shape), np.float32)
        """At [heading, cell of the floor]."""
        self._odor, self._watch = Odor(), Watch()
        self._trails: dict[str, Trail] = {}
        self._smelled = self._expected = 1.0
        self._of_sample: Singles | None = None
        self.misfit = 0.0
        """Above 1, the samples are stranger than those of any one target."""

    @property
    def rate(self) -> float:
        """The strength where the footprint is 1 s/m²."""
        return self._smelled / self._expected

    def wait(self, steps: int) -> None:
        for _ in range(min(steps, LONGEST_WAIT)):
            moved = (self.runs.moves @ self.joint.ravel()).reshape(self.joint.shape)
            self.joint = self.runs.turns @ moved + np.float32(RENEWAL / moved.size)

    def smell(self, sniff: Sniff, arena: Arena) -> None:
        air, wind = self._air, self._air.wind()
        node = air.mesh.node_at[sniff.cell[::-1]]
        by_node = air.footprint({node: 1.0}) + LEAST_FOOTPRINT
        footprint = by_node[self._nodes].astype(np.float32)
        self._smelled += sniff.strength
        self._expected += float((self.joint @ footprint).sum())
        if sniff.is_fixed:
            logs = self._watch.log_likelihood(sniff, by_node, air.mesh)[self._nodes]
            self._of_sample = None
            self._multiply((min(self._stride / FIXED_RUN, 1) * logs).astype(np.float32))
            return

        if sniff.sensor not in self._trails:
            self._trails[sniff.sensor] = Trail(arena, self._odor)
        trail, doubt = self._trails[sniff.sensor], wind.doubt[self._nodes].astype(np.float32)
        of_sample = trail.of_sample(sniff, bool(wind.doubt[node] < 0.5))
        self._of_sample = of_sample
        u, v = wind.velocity[:, node]
        of_places, leaving = trail.of_places(arena, sniff.place, footprint, doubt, (u, v))
        surprise = self.weigh(of_sample, of_places, self.runs.directions @ leaving)
        usual = surprise if sniff.strength else self.misfit * USUAL_SURPRISE * CLEAN_SHARE
        self.misfit += (usual / USUAL_SURPRISE - self.misfit) / MISFIT_MEMORY

    def weigh(self, of_sample: Singles, of_places: Singles, leaving: Singles) -> float:
        """Returns how much better the best place would have explained the sample."""
        factors = (self.weights @ of_sample).astype(np.float32)
        return self._multiply(factors[:-1] @ of_places + factors[-1] * leaving)

    def _multiply(self, logs: Singles) -> float:
        self.joint *= np.exp(np.maximum(logs - logs.max(), -20))
        chance = float(self.joint.sum())
        self.joint /= np.float32(chance)
        return -math.log(chance)

    def miss(self, reach: Floats) -> None:
        """The target was not found, though this share of each cell was within reach."""
        self.joint *= (1 - (1 - MISS) * reach[self._floor]).astype(np.float32)
        self.joint /= self.joint.sum()

    def looked_at(self, places: Floats, reach: Floats) -> Floats:
        """The belief, with a second look at what is within reach of the last sample."""
        if self._of_sample is None:
            return places
        log_factor = self.weigh_nearness(closeness.facts(places, reach, self._of_sample))
        return closeness.corrected(places, reach, log_factor)

    def weigh_nearness(self, facts: Floats) -> float:
        return float(self.near_weights @ facts)

    def belief(self) -> Floats:
        """At [state of the model's motion, y, x]."""
        places = np.zeros((len(self.runs.as_states), *self._floor.shape))
        places[:, self._floor] = self.runs.as_states @ self.joint
        return np.asarray(places / places.sum())
