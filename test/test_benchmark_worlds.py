"""The four cases of Loisy and Heinonen (2023), against that paper's formulas and figures."""

import numpy as np
import pytest
from scipy.special import k0
from scipy.stats import poisson

from benchmark.field import best_with_luck
from olfactory_pursuit import InputError, Searcher, evaluate, load_world
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.policies.learned.catalogue import tailored_name
from olfactory_pursuit.simulation.episode import EpisodeRunner
from olfactory_pursuit.simulation.search import Search, play
from olfactory_pursuit.simulation.world import World
from olfactory_pursuit.study.statistics import tail_statistics

from .commands import running


def isotropic(length, rate):
    return lambda x, y: rate / np.log(2 * length) * k0(np.hypot(x, y) / length)


def windy(rate):
    length = np.sqrt(150 / 4 / (1 + 150 / 4))
    return lambda x, y: rate / np.hypot(x, y) * np.exp(x - np.hypot(x, y) / length)


# The mean hits at an offset from the source, the start, the law of the first hit, and Infotaxis.
CASES = {
    "benchmark_19": (isotropic(1, 1), (9, 9), [0.849, 0.151], 13.76),
    "benchmark_53": (isotropic(3, 2), (26, 26), [0.831, 0.129, 0.040], 37.2),
    "benchmark_windy": (windy(2.5), (65, 20), [1], 72.2),
    "benchmark_faint": (windy(0.25), (65, 20), [1], 246),
}


@pytest.mark.parametrize("name", CASES)
def test_the_first_hit_and_the_prior_that_follows(name):
    (mean, start, first_hits, _), settings = CASES[name], load_world(name)
    model = PursuitModel.from_settings(settings)
    chances, priors = model.openings(settings)
    assert model.arena.centre == start and chances == pytest.approx(first_hits, abs=1e-3)
    y, x = np.nonzero(elsewhere := model.at_large(start))
    assert elsewhere.size - len(x) == 1
    hits = poisson(mean(start[0] - x, start[1] - y))
    for level, (prior,) in enumerate(priors, 1):
        expected = hits.sf(level - 1) if level == len(priors) else hits.pmf(level)
        assert prior[y, x] == pytest.approx(expected / expected.sum(), abs=1e-12)


@pytest.mark.parametrize("name", CASES)
def test_our_infotaxis_meets_theirs(name):
    episodes = round(50_000 / CASES[name][3])
    facts = evaluate(load_world(name, {"policy.name": "infotaxis"}), 4 * episodes, jobs=1).summary()
    assert abs(facts["mean_captured_steps"] - CASES[name][3]) < 3 * facts["sem_captured_steps"]


def test_the_simulator_draws_the_first_hit_by_its_law():
    world, levels = World.build(load_world("benchmark_53")), []
    for episode in range(4000):
        world.start(0, episode)
        levels.append(world.level)
    assert np.bincount(levels) / 4000 == pytest.approx([0, *CASES["benchmark_53"][2]], abs=0.015)


@pytest.mark.parametrize("name", ["benchmark_53", "benchmark_windy"])
def test_a_searcher_plays_the_episodes_of_the_compiled_loop(name):
    runner, searcher = EpisodeRunner(settings := load_world(name)), Searcher(settings)
    for episode in range(8):
        searcher.tracker.forget()
        assert play(World.build(settings), searcher, 0, episode) == runner.play(episode)


def test_a_robot_that_turns_back_nine_times_running_has_failed():
    searcher = Searcher(settings := load_world("benchmark_53", {"seed": 1}))
    search, moves = Search(World.build(settings), searcher, 1, 0), 0
    while search.needs_move():
        moves += 1
        search.go_to((moves % 2, 0))
    assert moves == 10 and search.outcome == (False, settings.max_steps)


def test_the_compiled_loop_ends_a_stuck_search_too():
    values = {"policy.name": "infotaxis", "search.stuck_after": 1}
    strict = evaluate(load_world("benchmark_19", values), 200, jobs=1)
    lenient = evaluate(load_world("benchmark_19", values | {"search.stuck_after": 0}), 200, jobs=1)
    assert lenient.captured.all() and 0 < strict.captured.sum() < 200
    assert np.array_equal(strict.steps, np.where(strict.captured, lenient.steps, 642))


def test_the_tail_leaves_failures_out_of_the_mean_but_not_out_of_the_percentile():
    steps = np.arange(1, 201)
    facts = tail_statistics(steps, steps > 2)
    assert (facts["p99_steps"], facts["failures"], facts["mean_captured_steps"]) == (200, 2, 101.5)
    assert tail_statistics(steps, steps > 3)["p99_steps"] is None


@pytest.mark.parametrize(
    ("values", "words"),
    [({"arena.start": [41, 0]}, "beyond a wall"), ({"arena.map": "office"}, "two dimensions")],
)
def test_what_cannot_be_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        load_world("benchmark_windy", values)


@pytest.mark.parametrize("name", CASES)
def test_best_has_a_network_for_just_this_world(name):
    assert tailored_name(load_world(name)) == name
    assert tailored_name(load_world(name, {"odor.rate": 0.7})) is None


def test_evaluate_takes_the_policy_by_name():
    words = "evaluate", "benchmark_19", "--episodes", 3, "--jobs", 1, "--policy", "infotaxis"
    with running(*words) as process:
        assert "policy    infotaxis" in process.stdout.read()


@pytest.mark.parametrize(("name", "episodes"), list(zip(CASES, (200, 25, 10, 4), strict=True)))
def test_best_beats_infotaxis(name, episodes):
    played = best_with_luck(load_world(name), episodes)
    assert np.mean([steps + luck for steps, _, luck in played]) < 0.97 * CASES[name][3]


def test_luck_is_most_of_the_scatter_and_nothing_on_average():
    played = best_with_luck(settings := load_world("benchmark_19"), 300)
    steps, _, luck = map(np.array, zip(*played, strict=True))
    assert np.array_equal(steps, evaluate(settings, 300, jobs=1).steps)
    assert abs(luck.mean()) < 3 * luck.std() / 300**0.5 and np.std(steps + luck) < steps.std() / 3
