"""Whole episodes: in the compiled loop where that can play them, and otherwise by a `Searcher`."""

import functools

from ..belief.tracker import Tracker
from ..searcher import Searcher
from ..settings import Settings
from ..settings.options import EPISODES
from .compiled import CompiledLoop, can_compile
from .rehearsed import rehearsed
from .scene import make_world
from .search import Outcome, play
from .world import World


class EpisodeRunner:
    """Builds the tables and compiles the kernels once, then plays any episode of a world."""

    def __init__(self, settings: Settings) -> None:
        settings = self._settings = rehearsed(settings)
        world = make_world(settings)
        self._tracker: Tracker
        self._remembers = True
        if isinstance(world, World) and can_compile(settings):
            self._remembers = bool(settings.learn)  # Forgetting takes as long as a few steps.
            loop = CompiledLoop(world, settings)
            self._tracker, self._search = loop.tracker, functools.partial(loop.play, settings.seed)
        else:
            searcher = Searcher(settings)
            self._tracker = searcher.tracker
            self._search = functools.partial(play, world, searcher, settings.seed)
            world.compile()
            searcher.tracker.compile()
            searcher.planner.compile()

    def play(self, episode: int) -> Outcome:
        """An episode of a robot that starts with no experience. Only its last search counts."""
        if self._remembers:
            self._tracker.forget()
        for earlier in range(1, self._settings.search.repeats):
            self._tracker.reset(self._search(episode + earlier * EPISODES.high).captured)
        return self._search(episode)
