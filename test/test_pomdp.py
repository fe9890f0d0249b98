"""The POMDP and its solver, against the plain equations and the simulator."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from olfactory_pursuit import evaluate
from olfactory_pursuit.model import MOVES
from olfactory_pursuit.policies.pomdp.alphas import Alphas, Query, answer
from olfactory_pursuit.policies.pomdp.problem import Problem
from olfactory_pursuit.policies.pomdp.solver import Budget, Solver
from olfactory_pursuit.policies.pomdp.symmetry import MOVE_IMAGES, fold_both_ways
from olfactory_pursuit.policies.pomdp.upper_bound import informed_bound
from olfactory_pursuit.study.solving import save

from .equations import Equations
from .support import TINY, any_small_world, world

ON_A_TORUS = {"arena.boundary": "periodic", "target.motion": "lattice"}


@st.composite
def problems(draw):
    values = draw(any_small_world(longest=9)) | ON_A_TORUS
    if draw(st.booleans()):
        values["arena.height"] = values["arena.width"]
    values["odor.wind"] = draw(st.sampled_from([[0, 0], [0, 0], [9, 0], [9, 9], [3, 9]]))
    return Problem(world(values), 0.9), np.random.default_rng(draw(st.integers(0, 1000)))


def any_belief(problem, random):
    belief = random.random(problem.size, np.float32) ** 6
    return belief / belief.sum()


def asked(alphas, problem, belief, **options):
    query, folding = Query.of(1, alphas, **options), problem.folding
    fold_both_ways(belief, folding.sources, folding.weights, query.folded)
    answer(alphas, query)
    return query


def worked(values, discount, backups, vectors=2000):
    solver = Solver(Problem(world(values), discount), Budget(1000, 2, vectors), None)
    history = [solver.progress]
    while solver.progress.backups < backups:
        solver.work(0.05)
        history.append(solver.progress)
    return solver, history


@settings(max_examples=30)
@given(problems())
def test_successors_and_plans_follow_the_filters_equations(drawn):
    problem, random = drawn
    belief, equations = any_belief(problem, random), Equations(problem.model)
    predicted, forecast = equations.predict(belief.reshape(problem.shape)), problem.forecast(belief)
    folded = np.zeros((8, 2, 4, len(problem.folding.weights)), np.float32)
    problem.fold_successors(forecast, folded.reshape(16, 4, -1))
    plans = random.random((2, problem.size), np.float32)
    for move, (dx, dy) in enumerate(MOVES):
        cell, worth = problem.model.arena.after_move((0, 0), move), 1
        for hit in range(2):
            joint = np.roll(predicted * equations.likelihood(cell, hit), (-dy, -dx), (1, 2)).ravel()
            assert problem.chances(forecast)[move, hit] == pytest.approx(joint.sum(), abs=1e-6)
            assert problem.posterior(forecast, move, hit) == pytest.approx(
                joint / joint.sum(), 1e-4
            )
            for exchanged, image in enumerate(problem.folding.images[::4]):
                unfolded = problem.folding.unfold(folded[2 * move + hit, exchanged])
                assert unfolded == pytest.approx(joint[image], abs=1e-6)
            worth -= joint @ (1 - 0.9 * plans[hit])
        assert problem.plan(move, *plans) @ belief == pytest.approx(worth, abs=1e-5)


@settings(max_examples=30)
@given(problems())
def test_only_true_symmetries_are_used_and_the_best_image_is_found(drawn):
    problem, random = drawn
    folding, belief = problem.folding, any_belief(problem, random)
    vectors = random.random((7, problem.size), np.float32)
    alphas = Alphas.empty(7, len(folding.weights), folding.holds)
    for vector in vectors:
        alphas.append(folding.fold(vector), 0)
    values = np.where(folding.holds, vectors @ belief[folding.images].T, 0)
    query = asked(alphas, problem, belief)
    assert query.values[0] == pytest.approx(values.max(), abs=1e-6)
    assert values[query.winners[0], query.symmetries[0]] == pytest.approx(values.max(), abs=1e-6)

    for symmetry in np.flatnonzero(folding.holds):
        image = folding.images[symmetry]
        turned = problem.plan(MOVE_IMAGES[symmetry, 0], *vectors[:2])[image]
        assert problem.plan(0, *vectors[:2, image]) == pytest.approx(turned, abs=1e-5)


@pytest.mark.parametrize(
    ("values", "count"),
    [({}, 8), ({"arena.width": 9}, 4), ({"odor.wind": [1, 0]}, 2), ({"odor.wind": [1, 2]}, 1)],
)
def test_how_many_symmetries_hold(values, count):
    assert Problem(world(TINY | values), 0.9).folding.holds.sum() == count


def test_the_informed_bound_lies_below_the_value_of_a_target_in_sight():
    problem = Problem(world(TINY), 0.9)
    in_sight = Equations(problem.model).q_table(0.9, 120)[0, 0].reshape(4, -1)
    margins = in_sight - informed_bound(problem)
    assert margins.min() > -2e-5 and margins.max() > 0.005


def test_the_bounds_close_on_the_value_that_brute_force_finds():
    solver, history = worked(TINY | {"target.capture_radius": 1.5}, 0.3, 1500)
    problem = solver.problem

    def within(belief, steps):
        forecast = problem.forecast(belief)
        chances = problem.chances(forecast)
        q = 1 - chances.sum(axis=1)
        for move, hit in np.ndindex(4, 2) if steps > 1 else ():
            later = within(problem.posterior(forecast, move, hit), steps - 1)
            q[move] += 0.3 * chances[move, hit] * later
        return q.max()

    value, last = within(problem.start, 5), solver.progress
    assert last.upper_bound >= value and value - 1e-4 < last.lower_bound < value + 2e-3
    assert -1e-6 < last.upper_bound - last.lower_bound < 1e-3
    assert history[0].upper_bound - history[0].lower_bound > 0.01


@pytest.fixture(scope="module")
def solved():
    values = {"arena.width": 15, "arena.height": 15, "target.persistence": 8}
    return values, *worked(values, 0.98, 8000, vectors=600)


def test_both_bounds_only_tighten_though_vectors_are_pruned(solved):
    _, solver, history = solved
    lower, upper = np.transpose([(each.lower_bound, each.upper_bound) for each in history])
    assert np.diff(lower).min() > -1e-6 and np.diff(upper).max() <= 0
    assert lower[0] + 0.05 < lower[-1] < upper[-1] < upper[0]
    assert 540 <= len(solver.lower) <= 600


def test_the_sketches_find_nearly_the_best_vector(solved):
    _, solver, _ = solved
    problem, alphas, belief, losses = solver.problem, solver.lower.alphas, solver.problem.start, []
    assert alphas.is_sketched[0]
    for step in range(60):
        query = asked(alphas, problem, belief)
        losses.append(asked(alphas, problem, belief, shortlist=600).values - query.values)
        move = MOVE_IMAGES[query.symmetries[0], alphas.moves[query.winners[0]]]
        belief = problem.posterior(problem.forecast(belief), move, int(step % 4 == 0))
    assert np.min(losses) >= 0 and np.mean(losses) < 1e-4


def test_the_policy_earns_its_lower_bound_and_beats_the_hybrid(solved, tmp_path):
    values, solver, _ = solved
    save(tmp_path / "p.npz", solver)
    pomdp = {"policy.name": "pomdp", "policy.file": tmp_path / "p.npz"}
    ours, hybrid = (
        0.98 ** (evaluate(world(values | each), 6000, jobs=1).steps - 1) for each in (pomdp, {})
    )
    error, bounds = ours.std() / len(ours) ** 0.5, solver.progress
    assert bounds.lower_bound - 4 * error < ours.mean() < bounds.upper_bound
    assert ours.mean() > hybrid.mean()
