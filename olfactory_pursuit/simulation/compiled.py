"""The fast way through an episode of the paper's robot. A test holds it to `Searcher`."""

from ..belief.kernels.flight import Scatter, scatter
from ..belief.kernels.state import Belief
from ..belief.paper_tracker import PaperTracker
from ..jit import bound, kernel
from ..policies import Policy, is_compiled, make_policy
from ..policies.escape import Escape, steer
from ..settings import Settings
from ..settings.sensor import SensorSettings
from .search import Outcome
from .world import CAPTURED, LEVEL, World

# Python hears Ctrl-C only between compiled calls, so one call handles this many probabilities.
_WORK_PER_CALL = 50_000_000


def can_compile(settings: Settings) -> bool:
    """Whether a sample is just the level that the world has drawn, and the policy a kernel."""
    reads_counts = (
        settings.odor.levels == 2 or settings.sensor.threshold == SensorSettings.threshold
    )
    return (
        settings.is_ideal
        and reads_counts
        and settings.air.model == "paper"
        and settings.wind.source == "setting"
        and is_compiled(settings.policy.name)
    )


@kernel
def _pursue(
    world: World, belief: Belief, flight: Scatter | None, policy: Policy, escape: Escape, steps: int
) -> bool:
    """Play on for so many steps, or up to the capture. False if the filter has to recover."""
    robot = belief.robot
    for _ in range(steps):
        if flight is not None:
            scatter(flight, belief)
        landings, move = belief.neighbours[robot[1], robot[0]], policy.choose(belief)
        if escape.is_needed:
            move = steer(escape, belief.pair[belief.turn[0]], landings, robot[0], robot[1], move)
        world.step(landings[move, 0], landings[move, 1])
        if world.status[CAPTURED] or world.is_stuck_after(landings[move, 0], landings[move, 1]):
            break
        robot[0], robot[1] = landings[move, 0], landings[move, 1]
        if policy.uses_belief and not belief.update(world.status[LEVEL]):
            return False
    return True


class CompiledLoop:
    def __init__(self, world: World, settings: Settings) -> None:
        self._world, self._max_steps = world, settings.max_steps
        self.tracker = PaperTracker(settings)
        bayes, self._centre = self.tracker.filter, self.tracker.arena.centre
        self._policy = make_policy(bayes.model, settings)
        self._escape = Escape.build(bayes.model, settings, self._policy.uses_belief)
        self._start = bound(World.start, world)
        self._pursue = bound(_pursue, world, bayes.belief, bayes.flight, self._policy, self._escape)
        self._steps_per_call = _WORK_PER_CALL // bayes.belief.pair[0].size + 1
        self._policy.start(settings.seed, 0)
        self._start(settings.seed, 0)
        self._pursue(0)

    def play(self, seed: int, episode: int) -> Outcome:
        world, tracker = self._world, self.tracker
        self._policy.start(seed, episode)
        self._escape.start()
        self._start(seed, episode)
        tracker.start(self._centre, world.level)
        while not world.captured and (left := self._max_steps - world.steps) > 0:
            if world.is_stuck:
                return Outcome(False, self._max_steps)
            if not self._pursue(min(self._steps_per_call, left)):
                tracker.filter.recover(world.level)
        return Outcome(world.captured, world.steps)
