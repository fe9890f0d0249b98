"""Whole episodes: in compiled code, unless the hardware is imperfect or the policy a plug-in."""

from ..belief import Belief
from ..jit import kernel
from ..policies import Plugin, Policy, make_policy
from ..settings import Settings
from ..settings.options import EPISODES
from .rehearsal import RehearsalStage
from .rehearsed import rehearsed
from .stepwise import IdealStage, Outcome, Stage, played_out
from .world import CAPTURED, DETECTED, World

# Python hears Ctrl-C only between compiled calls, so one call handles this many probabilities.
_WORK_PER_CALL = 50_000_000


def make_stage(settings: Settings) -> Stage:
    settings = rehearsed(settings)
    return IdealStage(settings) if settings.is_ideal else RehearsalStage(settings)


@kernel
def _pursue(world: World, belief: Belief, policy: Policy, steps: int) -> bool:
    """Play on for so many steps, or up to the capture. False if the filter has to recover."""
    robot = belief.robot
    for _ in range(steps):
        landing = belief.neighbours[robot[1], robot[0], policy.choose(belief)]
        world.step(landing[0], landing[1])
        if world.status[CAPTURED]:
            break
        robot[0], robot[1] = landing[0], landing[1]
        if policy.uses_belief and not belief.update(bool(world.status[DETECTED])):
            return False
    return True


class EpisodeRunner:
    """Builds the tables and compiles the kernels once, then plays any episode of a world."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._stage = settings, make_stage(settings)
        world, tracker = self._stage.world, self._stage.tracker
        self._policy = make_policy(tracker.model, settings)
        self._policy.start(settings.seed, 0)
        self._is_compiled = isinstance(self._stage, IdealStage) and type(self._policy) is not Plugin
        if self._is_compiled:
            world.start(settings.seed, 0)
            _pursue(world, tracker.filter.belief, self._policy, 0)
        else:
            world.compile()
            tracker.filter.compile()
            self._policy.choose(tracker.filter.belief)

    def play(self, episode: int) -> Outcome:
        """An episode of a robot that starts with no experience. Only its last search counts."""
        tracker = self._stage.tracker
        tracker.forget()
        for earlier in range(1, self._settings.search.repeats):
            tracker.conclude(self._search(episode + earlier * EPISODES.high).captured)
        return self._search(episode)

    def _search(self, episode: int) -> Outcome:
        settings, world, bayes = self._settings, self._stage.world, self._stage.tracker.filter
        self._policy.start(settings.seed, episode)
        if not self._is_compiled:
            return played_out(self._stage.search(settings.seed, episode), self._policy.choose)
        world.start(settings.seed, episode)
        self._stage.tracker.observe(world.centre, world.detected)
        steps_per_call = _WORK_PER_CALL // bayes.belief.pair[0].size + 1
        while not world.captured and world.steps < settings.max_steps:
            steps = min(steps_per_call, settings.max_steps - world.steps)
            if not _pursue(world, bayes.belief, self._policy, steps):
                bayes.recover(world.detected)
        return Outcome(world.captured, world.steps)
