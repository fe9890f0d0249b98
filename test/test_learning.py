"""Learning the constants on the way, and fitting them at a desk."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import k0

from olfactory_pursuit import InputError, evaluate, load_world
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.belief.paper_tracker import PaperTracker
from olfactory_pursuit.model import hypotheses
from olfactory_pursuit.policies import make_policy
from olfactory_pursuit.sensing.logs.detections import read_detections
from olfactory_pursuit.sensing.sample import Sample
from olfactory_pursuit.settings.sensor import LogSettings
from olfactory_pursuit.simulation.world import World
from olfactory_pursuit.study.calibration import calibrate

from .equations import Equations
from .support import SMALL, any_small_world, assert_refused, model_of, run, run_json, world
from .test_filter import STEPS, assert_follows_the_equations

ALL = ["persistence", "length_scale", "rate"]


@settings(max_examples=20)
@given(any_small_world(longest=12), STEPS, st.sets(st.sampled_from(ALL), min_size=1, max_size=2))
def test_the_kernels_follow_the_equations(values, steps, names):
    assert_follows_the_equations(model_of(values | {"learn": names}), steps)


def test_each_hypothesis_gains_by_the_evidence_of_a_filter_of_its_own():
    values = SMALL | {"learn": ["persistence", "rate"]}
    bank, walk = BayesFilter(model_of(values)), [((8, 5), True), ((9, 5), False), ((9, 6), True)]
    evidence = []
    for rate in hypotheses.candidates(world(values), "rate"):
        for persistence in hypotheses.candidates(world(values), "persistence"):
            model = model_of(SMALL | {"odor.rate": rate, "target.persistence": persistence})
            belief, equations = BayesFilter(model).probabilities, Equations(model)
            for robot, detected in walk:
                belief = equations.predict(belief) * equations.likelihood(robot, detected)
            evidence.append(belief.sum())
    for robot, detected in walk:
        bank.update(robot, detected)
    assert bank.hypotheses().ravel() == pytest.approx(evidence / np.sum(evidence), rel=1e-4)


def test_what_it_learns_outlives_a_search():
    told = {"assume.target.persistence": 25, "assume.odor.length_scale": 1.5, "assume.odor.rate": 3}
    settings = world(
        {"arena.width": 31, "arena.height": 31, "target.persistence": 2, "learn": ALL} | told
    )
    truth, tracker = World.build(settings), PaperTracker(settings)
    policy = make_policy(tracker.model, settings)
    for search in range(25):
        truth.start(0, search)
        robot = truth.centre
        while not truth.captured:
            tracker.observe(
                Sample(truth.steps * 10**9, *truth.arena.position(robot), 0, truth.level)
            )
            robot = truth.arena.after_move(robot, policy.choose(tracker.filter.belief))
            truth.step(*robot)
        tracker.reset(captured=True)
    assert tracker.learned() == pytest.approx(dict(zip(ALL, (2, 3, 1), strict=True)), rel=0.3)
    tracker.forget()
    assert tracker.learned()["persistence"] == pytest.approx((2 * 7 * 25) ** (1 / 3))


def test_learning_wins_back_time_in_the_first_search_and_in_later_ones():
    misled = {"target.persistence": 2, "assume.target.persistence": 25}
    learning = misled | {"learn": ["persistence"]}
    wrong, first, fourth = (
        evaluate(world(values), 500, jobs=1).steps
        for values in (misled, learning, learning | {"search.repeats": 4})
    )
    assert max(first.mean(), fourth.mean()) < 0.8 * wrong.mean()
    assert (first != fourth).mean() > 0.5


def test_episodes_do_not_learn_from_each_other():
    settings = world(SMALL | {"learn": ["rate"], "search.repeats": 2})
    assert np.array_equal(*(evaluate(settings, 60, jobs=jobs).steps for jobs in (1, 2)))


def test_a_belief_past_the_limit_is_refused():
    with pytest.raises(InputError, match="learn fewer"):
        model_of({"arena.width": 400, "arena.height": 400, "learn": ALL})


def test_on_ottos_problem_the_means_are_ottos():
    """OTTO's own, from docs/scenarios.md."""
    for name, expected, error in (("infotaxis", 48.8, 0.8), ("space_aware", 46.6, 0.8)):
        found = evaluate(load_world("stationary", {"policy.name": name}), 2000, jobs=1).summary()
        assert abs(found["mean_steps"] - expected) < 3 * np.hypot(error, found["sem_steps"])


@pytest.mark.parametrize("learn", [[], ["rate"]])
def test_space_aware_scores_follow_the_equation_with_the_entropy_of_position_alone(learn):
    values = SMALL | {"policy.name": "space_aware", "arena.boundary": "walls", "learn": learn}
    belief = BayesFilter(model := model_of(values))
    belief.update((8, 5), True)
    by_odor = np.split(belief.probabilities, len(model.odors))
    marginals = np.array([Equations(model).predict(each).sum(axis=0) for each in by_odor])
    (rows, columns), expected = np.indices(marginals.shape[1:]), np.zeros(4)
    for move in range(4):
        x, y = model.arena.after_move((8, 5), move)
        for detected in (False, True):
            joint = (marginals * model.likelihood((x, y), detected)).sum(axis=0)
            p = joint / joint.sum()
            walk, bits = (
                (p * (abs(columns - x) + abs(rows - y))).sum(),
                -p[p > 0] @ np.log2(p[p > 0]),
            )
            expected[move] -= joint.sum() * np.log2(walk + 2 ** (bits - 1) - 0.5)
    assert make_policy(model, world(values)).scores(belief.belief) == pytest.approx(expected, 1e-5)


def samples(seed, count=600):
    random = np.random.default_rng(seed)
    distances = random.choice([0.5, 1, 2, 3.5, 5, 8], count)
    return distances, random.random(count) < -np.expm1(-1.5 * k0(distances / 2) / np.log(4))


def test_the_intervals_of_a_fit_hold_the_truth_nineteen_times_in_twenty():
    fits = [calibrate(*samples(seed), world()) for seed in range(40)]
    for truth, estimates in zip((2, 1.5), zip(*fits, strict=True), strict=True):
        assert sum(each.low < truth < each.high for each in estimates) >= 35
        assert np.median([each.high / each.low for each in estimates]) < 2
        assert np.median([each.value for each in estimates]) == pytest.approx(truth, rel=0.08)


def test_calibrate_reads_a_log_as_people_save_it(tmp_path):
    rows = list(zip(*samples(0), strict=True))
    clean, saved = tmp_path / "clean.csv", tmp_path / "saved.csv"
    clean.write_text("distance,detected\n" + "".join(f"{r},{int(hit)}\n" for r, hit in rows))
    body = "".join(f"{hit};{r * 100:.1f};x\r\n".replace(".", ",") for r, hit in rows)
    saved.write_text(f"Run 3;;\r\nHit;Distance (cm);note\r\n;;\r\n;7;\r\n{body}", "utf-16")
    fit = run_json("calibrate", clean)
    assert fit == run_json("calibrate", saved, "--detected", "hit")
    length, rate = calibrate(*samples(0), world())
    assert [fit["length_scale"], *fit["length_scale_interval"]] == pytest.approx(list(length))
    assert [fit["rate"], *fit["rate_interval"]] == pytest.approx(list(rate))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("r,hit\n1,1", "--distance"),
        ("distance,detected\n1,0\n2,0", "no sample is a detection"),
        ("distance,detected\n1,0\n1,1", "one distance"),
        ("distance,detected\n1,1\n0,1", "line 3"),
        ("distance,detected\n1,1\n2,412", "write 1 or 0"),
    ],
)
def test_a_log_that_cannot_be_fitted_gets_one_line(tmp_path, text, words):
    (tmp_path / "log.csv").write_text(text)
    assert_refused(run("calibrate", tmp_path / "log.csv"), words)


@given(st.text('0123,.;-e\n" #x', max_size=30))
def test_any_log_is_read_or_refused(tmp_path_factory, text):
    path = tmp_path_factory.mktemp("log") / "log.csv"
    path.write_text(f"distance,detected\n{text}")
    try:
        distances, verdicts = read_detections(LogSettings(str(path), "distance"), "detected")
    except InputError as error:
        assert ";" in str(error) and "\n" not in str(error)
    else:
        assert len(distances) == len(verdicts) and min(distances) > 0
