import contextlib
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest

from olfactory_pursuit import InputError, Settings
from olfactory_pursuit.study.plots import figures, sweep_plot
from olfactory_pursuit.study.sweeps.plan import make_plan, parse_grid
from olfactory_pursuit.study.sweeps.sweep import Point, Sweep

from .commands import STORED_SWEEP, without
from .support import assert_refused, run, run_json


def texts_in(path):
    return [element.text for element in ElementTree.parse(path).findall(".//{*}text")]


def made_up(*variations, steps=(10, 30)):
    plan = make_plan(Settings(), parse_grid(variations), 2)
    results = np.arange(len(steps)), np.array(steps, np.int64), np.ones(len(steps), bool)
    points = (Point(plan.values(at), each, None, *results) for at, each in enumerate(plan.points))
    return Sweep(plan.keys, tuple(points), 2)


@pytest.fixture
def panels_of(tmp_path, monkeypatch):
    drawn = []

    @contextlib.contextmanager
    def drawing(*arguments):
        with figures.drawing(*arguments) as figure:
            drawn.append(figure)
            yield figure

    monkeypatch.setattr(sweep_plot, "drawing", drawing)
    return lambda sweep: sweep_plot.plot_sweep(sweep, tmp_path / "a.png") or drawn[-1].axes


def test_the_figure_says_what_it_shows(tmp_path):
    no_gui = without("matplotlib.pyplot", "numba")
    printed = run_json("plot", STORED_SWEEP, "--out", tmp_path / "a.SVG", command=no_gui)
    assert (printed["missing"], printed["points"][3]["mean_steps"]) == (0, 519.5)
    text = " ".join(texts_in(tmp_path / "a.SVG"))
    for words in ("target.persistence (s)", "time (s)", "random", "4 episodes", "Timeouts: 1 of"):
        assert words in text


def test_an_unfinished_sweep_is_drawn_and_says_so(tmp_path):
    shutil.copy(STORED_SWEEP / "sweep.json", tmp_path)
    rows = (STORED_SWEEP / "episodes.csv").read_text().splitlines(keepends=True)
    (tmp_path / "unfinished.csv").write_text("".join(rows[:6]) + rows[6][:9])
    result = run("plot", tmp_path)
    assert "Unfinished sweep: 11 of 16" in result.stdout and result.stderr == ""
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_bars_are_standard_errors_in_seconds(panels_of):
    (axes,) = panels_of(made_up("step_period=2,1"))
    line, _, (bars,) = axes.containers[0]
    assert line.get_xydata().tolist() == [[1, 20], [2, 40]]
    assert [bar[:, 1].tolist() for bar in bars.get_segments()] == [[10, 30], [20, 60]]


def test_further_keys_are_lines_and_panels(panels_of):
    panels = panels_of(made_up("policy.weight=0,auto", "seed=1,2,3", "odor.rate=1,2"))
    assert [axes.get_title() for axes in panels] == ["odor.rate = 1 1/s", "odor.rate = 2 1/s"]
    assert [label.get_text() for label in panels[0].get_xticklabels()] == ["0", "auto"]
    assert [text.get_text() for text in panels[1].get_legend().get_texts()] == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("values", "scale"),
    [("2,5,10,25", "log"), ("1,11,21,31", "linear"), ("0,1,10,100", "linear"), ("3", "linear")],
)
def test_the_axis_is_logarithmic_where_that_spreads_the_points(panels_of, values, scale):
    assert panels_of(made_up(f"sim.pace={values}"))[0].get_xscale() == scale


def test_what_cannot_be_drawn_is_refused(panels_of):
    with pytest.raises(InputError, match="no episodes yet"):
        panels_of(made_up("seed=1,2", steps=()))
    with pytest.raises(InputError, match="seed would take 40 panels"):
        panels_of(made_up("odor.rate=1", f"seed={[*range(40)]}"))


@pytest.mark.parametrize(
    ("out", "missing", "words"),
    [
        ("a.jpg", "numpy", ".png"),
        ("no/a.png", "numpy", "writable"),
        ("a.png", "matplotlib", "[plot]"),
    ],
)
def test_a_figure_that_cannot_be_saved_is_refused_first(tmp_path, out, missing, words):
    result = run("plot", STORED_SWEEP, "--out", tmp_path / out, command=without(missing))
    assert_refused(result, words)


def test_text_stays_text_and_a_failure_keeps_the_old_figure(tmp_path):
    with figures.drawing(path := tmp_path / "a.svg", (2, 2)) as figure:
        figure.suptitle(figures.literal(r"$\oops$ costs $5"))
    with pytest.raises(ValueError, match="oops"), figures.drawing(path, (2, 2)) as figure:
        figure.suptitle(r"$\oops$")
    assert texts_in(path) == [r"$\oops$ costs $5"] and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_the_same_data_give_the_same_file(tmp_path, suffix):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        sweep_plot.plot_sweep(made_up("seed=1,2"), path)
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert suffix.encode() in paths[0].read_bytes()[:200].lower()
