"""`best` between walls: its kernels against NumPy, how it keeps to a route, and what it wins."""

import logging
import math

import numpy as np
import pytest

from olfactory_pursuit import evaluate, load_world
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.belief.paper_tracker import PaperTracker
from olfactory_pursuit.model import MOVES, PursuitModel
from olfactory_pursuit.model.continuous_motion import headed_run_and_tumble
from olfactory_pursuit.policies import best, make_policy
from olfactory_pursuit.policies.paths import distances
from olfactory_pursuit.policies.planner import Planner
from olfactory_pursuit.policies.routes.beam import SPENT, Beam, search
from olfactory_pursuit.policies.routes.legs import NO_HEADING, NO_LEG
from olfactory_pursuit.policies.routes.route import _LEGS
from olfactory_pursuit.policies.routes.survey import Survey
from olfactory_pursuit.searcher import Searcher
from olfactory_pursuit.simulation.scene import make_world
from olfactory_pursuit.simulation.search import play


def prepared(name="office", values=None):
    settings = load_world(name, {"policy.name": "best", **(values or {})})
    model = PursuitModel.from_settings(settings.assumed())
    return model, make_policy(model, settings), settings


@pytest.fixture(scope="module")
def office():
    return prepared()


def clean_air(model, policy, steps, jolt=lambda step, robot: robot):
    """The robot's cells while nothing is smelled."""
    bayes, cells = BayesFilter(model), [model.arena.centre]
    bayes.start(cells[0], 0)
    policy.start(0, 0)
    for step in range(steps):
        cells.append(jolt(step, model.arena.after_move(cells[-1], policy.choose(bayes.belief))))
        bayes.update(cells[-1], 0)
    return cells


def test_a_target_with_a_heading_spreads_as_fast_as_the_real_one():
    run, speed = 12.0, 0.3
    motion = headed_run_and_tumble(run, speed)
    assert motion.transition.sum(axis=1) == pytest.approx(1)
    for lag in (1, 5, 30):
        later = np.linalg.matrix_power(motion.transition, lag) @ motion.displacements
        alike = motion.invariant @ (motion.displacements * later).sum(axis=1)
        assert alike == pytest.approx(speed**2 * math.exp(-lag / run))


def test_only_best_has_that_filter():
    def waits(name):
        model = PursuitModel.from_settings(load_world("office", {"policy.name": name}))
        return (~model.motion.displacements.any(axis=1)).sum()

    assert (waits("hybrid"), waits("best")) == (1, 5)


def test_the_survey_averages_the_likelihood_over_patches_that_no_wall_divides(office):
    model, arena = office[0], office[0].arena
    survey = Survey.of(model)
    of_cell = survey.patches.of_cell.reshape(arena.floor.shape)
    assert ((of_cell >= 0) == arena.floor).all()
    masks = [of_cell == patch for patch in range(len(survey.patches.areas))]
    for mask in masks:
        assert (distances(mask, False, np.argwhere(mask)[0, ::-1])[mask] >= 0).all()
    for y, x in np.argwhere(arena.floor)[::300].tolist():
        post, lengths = (
            survey.post_of_cell[y * arena.width + x],
            distances(arena.floor, False, (x, y)),
        )
        smelled, caught = model.likelihood((x, y), 1)[0], model.captured((x, y))
        expected = [(smelled[m].mean(), caught[m].mean(), lengths[m].min()) for m in masks]
        found = np.array(survey[2:])[:, post, : len(masks)].T
        assert found == pytest.approx(np.array(expected), abs=1e-4)


def test_legs_are_open_and_reach_each_cell_that_is_as_far_as_they_are_long(office):
    arena, legs = office[0].arena, office[1].terrain.legs
    for y, x in np.argwhere(arena.floor)[::37].tolist():
        ways, lengths = legs.from_cell[y * arena.width + x], distances(arena.floor, False, (x, y))
        for shape, middle, end in ways[ways[:, 0] != NO_LEG]:
            cells = np.add((x, y), np.cumsum(np.array(MOVES)[legs.moves[shape]], axis=0))
            assert arena.floor[cells[:, 1], cells[:, 0]].all()
            assert (cells @ (1, arena.width))[[1, 3]].tolist() == [middle, end]
        rows, columns = np.indices(arena.floor.shape)
        wanted = (lengths == 4) & (abs(rows - y) + abs(columns - x) == 4)
        assert sorted(ways[ways[:, 0] != NO_LEG, 2]) == np.flatnonzero(wanted).tolist()


def judged(terrain, masses, cell, route):
    """In plain NumPy: the steps that a route spends, and its cost."""
    legs, count, spent, heading = terrain.legs, len(masses), 0.0, NO_HEADING
    for leg in route:
        shape, middle, cell = legs.from_cell[cell, leg]
        if shape == NO_LEG:
            return math.inf, math.inf
        posts = terrain.post_of_cell[[middle, cell]]
        left = masses * terrain.escapes[posts, :count].prod(axis=0) ** 2
        far = terrain.distances[posts[1], :count]
        spent += legs.durations[heading, shape] * (masses + left).sum() / 2
        spent += terrain.chase * (masses - left) @ far
        cost = spent + (np.sqrt(left) @ terrain.toil[:count]) ** 2 + terrain.walk * left @ far
        flows = (left[terrain.borders] * terrain.crossings) @ (1, -1)
        lost, won = (np.bincount(side, flows, count) for side in terrain.borders.T.astype(int))
        masses, heading = left - lost + won, legs.moves[shape, -1]
    return spent, cost


@pytest.mark.parametrize("name", ["office", "room"])
def test_the_search_counts_as_numpy_does_and_never_loses_a_better_plan(name):
    model, policy, _ = prepared(name)
    terrain, (x, y) = policy.terrain, model.arena.centre
    cell, masses = y * model.arena.width + x, np.random.default_rng(0).dirichlet(policy.prior * 50)

    def found(width, route, known=0):
        beam, route = Beam.build(terrain, width, len(route)), np.array(route)
        assert search(terrain, beam, masses, cell, NO_HEADING, route, known) == len(route)
        spent, cost = judged(terrain, masses, cell, route)
        assert beam.accounts[-1, 0, SPENT] == pytest.approx(spent, rel=1e-4)
        return route, cost

    cheapest = min(
        judged(terrain, masses, cell, [leg])[1] for leg in range(terrain.legs.from_cell.shape[1])
    )
    assert found(1, [0])[1] == pytest.approx(cheapest)
    route, cost = found(60, [0] * 12)
    assert cost < found(2, [0] * 12)[1] or name == "room"  # With no walls, any beam will do.
    assert found(2, route, 12)[1] <= cost


def test_in_clean_air_it_passes_near_all_of_the_floor_without_circling(office):
    model, policy, _ = office
    cells = clean_air(model, policy, 330)
    assert all(len(set(cells[i : i + 40])) > 18 for i in range(len(cells) - 40))
    nearest = np.min([distances(model.arena.floor, False, cell) for cell in set(cells)], axis=0)
    assert (nearest[model.arena.floor] <= 6).mean() > 0.9


def test_it_keeps_its_route_when_the_base_cuts_a_corner_or_lags(office):
    model, policy, _ = office
    plain = clean_air(model, policy, 40)
    corner = next(i for i in range(2, 36) if 0 not in np.subtract(plain[i + 1], plain[i - 1]))
    inside = tuple(np.add(plain[corner - 1], plain[corner + 1]) - plain[corner])
    cut = clean_air(model, policy, 40, lambda step, at: inside if step == corner - 1 else at)
    assert cut[corner + 1 :] == plain[corner + 1 :]
    late = clean_air(model, policy, 40, lambda step, at: plain[2] if step == 2 else at)
    assert late[3:] == plain[2:-1]


def test_after_a_whiff_it_chases(office):
    model, policy, _ = office
    bayes = BayesFilter(model)
    for level in (0, 1):
        bayes.start(model.arena.centre, level)
        policy.start(0, 0)
        move, has_route = policy.choose(bayes.belief), policy.status[_LEGS] > 0
        assert (
            (not has_route and move == policy.chaser.choose(bayes.belief)) if level else has_route
        )


def test_the_planner_goes_round_an_obstacle_on_its_route(office):
    model, policy, settings = office
    blocked, planner, tracker = (
        clean_air(model, policy, 6)[3:],
        Planner(settings),
        PaperTracker(settings),
    )
    tracker.robot = model.arena.centre
    for step in range(30):
        planner.avoid(frozenset(blocked if step else []))
        tracker.robot = model.arena.after_move(tracker.robot, planner.choose(tracker.snapshot()))
        assert tracker.robot not in blocked
        tracker.filter.update(tracker.robot, 0)
    assert math.dist(tracker.robot, model.arena.centre) > 6


def test_a_searcher_plays_the_episodes_of_the_compiled_loop(office):
    settings = office[2]
    world, searcher, steps = make_world(settings), Searcher(settings), []
    for episode in range(3):
        searcher.tracker.forget()
        steps.append(play(world, searcher, settings.seed, episode).steps)
    assert steps == evaluate(settings, 3, jobs=1).steps.tolist()


def test_its_route_notices_the_target_sooner_than_the_hybrids(office):
    """The route in clean air is always the same, so the filter gives the mean with no sampling."""
    model, policy, _ = office

    def steps_to_notice(policy):
        bayes, unnoticed = BayesFilter(model), [1.0]
        bayes.start(model.arena.centre, 0)
        for cell in clean_air(model, policy, 450)[1:]:
            bayes.belief.predict()
            forecast = bayes.belief.marginal[0, :, : model.arena.width]
            unnoticed.append(unnoticed[-1] * (forecast * model.likelihood(cell, 0)).sum())
            bayes.update(cell, 0)
        return sum(unnoticed)

    hybrid = make_policy(model, load_world("office", {"policy.name": "hybrid"}))
    assert steps_to_notice(policy) < 0.92 * steps_to_notice(hybrid)


def test_it_steps_out_of_a_rut(office):
    model, policy, _ = office
    bayes = BayesFilter(model)
    policy.start(0, 0)
    cells = [model.arena.centre]
    bayes.start(cells[0], 1)
    for _ in range(60):  # The belief stays as it is, so the chaser alone would go to and fro.
        cells.append(model.arena.after_move(cells[-1], policy.choose(bayes.belief)))
        bayes.belief.robot[:] = cells[-1]
    assert len(set(cells[-30:])) > 2


def test_in_wind_and_on_a_vast_floor_it_plans_no_route(monkeypatch, caplog):
    caplog.set_level(logging.INFO)
    assert type(prepared("windy")[1]).__name__ == "SpaceAware"
    blown = prepared("office", {"odor.wind": [0.2, 0.0]})[1]
    assert type(blown).__name__ == "Hybrid" and "in wind" in caplog.text
    monkeypatch.setattr(best, "MOST_CELLS", 1000)
    assert type(prepared()[1]).__name__ == "Hybrid" and "1000 cells" in caplog.text
