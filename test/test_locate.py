"""The command `locate`."""

import csv
import json
import logging
import math
import signal

import numpy as np
import pytest
from numpy.testing import assert_allclose

from examples.site_log import simulate
from olfactory_pursuit import Searcher, load_world
from olfactory_pursuit.cli.main import main
from olfactory_pursuit.locating.replay import locate
from olfactory_pursuit.sensing.logs.survey import read_survey

from . import bags
from .support import ROOT, sets

SITE, LEAK = ROOT / "examples" / "site_log" / "site.csv", -18 + 12j
COARSE = ["--config", "methane_site"]
COARSE += sets({"arena.width": 23, "arena.height": 17, "arena.cell": 6})
with SITE.open(encoding="utf-8") as _stream:
    HEADER, *_cells = csv.reader(_stream)
ROWS = [(float(time), name, *map(float, rest)) for time, name, *rest in _cells]


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs it in this process, and returns its exit code, output and errors."""
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.chdir(tmp_path)
    yield lambda *words: (main(["locate", *map(str, words)]), *capsys.readouterr())
    logging.disable(logging.NOTSET)  # An error switches it off.


@pytest.fixture
def found(command):
    def found(*words):
        code, output, errors = command(*words, "--json")
        assert code == 0, errors
        return json.loads(output)

    return found


def table(header, rows, name="log.csv"):
    with open(name, "w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([header, *rows])
    return name


def error(facts, source):
    return abs(complex(facts["x"], facts["y"]) - source)


def assert_drawn(*labels):
    with open("belief.svg", encoding="utf-8") as stream:
        drawn = stream.read()
    assert [label for label in labels if label not in drawn] == []


def test_the_example_gives_the_leak_its_belief_and_its_picture(found):
    facts = found(SITE, "--config", "methane_site", "--belief", "b.npz", "--plot", "belief.svg")
    assert error(facts, LEAK) < 6
    assert facts["confidence"] > 0.8
    assert 0 < facts["detections"] < facts["samples"] <= facts["readings"] == len(ROWS)
    assert (facts["sensors"], facts["warning"]) == (8, None)
    with np.load("b.npz") as saved:
        x, y, belief = saved["x"], saved["y"], saved["probability"]
    assert (x[0], x[-1], y[0], y[-1], belief.shape) == (-70, 70, -50, 50, (51, 71))
    held = np.sort(belief.ravel())[::-1].cumsum()
    assert held[-1] == pytest.approx(1)
    assert facts["area_90"] == 4 * (1 + (held < 0.9).sum())
    near = np.hypot(x - facts["x"], y[:, None] - facts["y"]) <= 10
    assert facts["confidence"] == pytest.approx(belief[near].sum(), abs=1e-5)
    assert_drawn("90% region", "expected plume", "wind at the end", "fixed sensor", "detections")


def test_every_form_of_the_same_readings_gives_the_same_answer(found, tmp_path):
    rows = ROWS[: 8 * 45]
    places = table(["sensor", "x", "y"], [row[1:4] for row in rows[:8]], "places.csv")
    wide = [
        (rows[first][0], *(row[4] for row in rows[first : first + 8]), *rows[first][5:])
        for first in range(0, len(rows), 8)
    ]
    shifted = [(*row[:4], row[4] + 10 * int(row[1][1]), *row[5:]) for row in rows]
    entries = [(t, f"/{name}", bags.gas(t, ppm)) for t, name, _, _, ppm, *_ in rows]
    entries += [(row[0], "/wind", bags.wind(row[0], *row[5:], "odom")) for row in rows[::8]]
    expected = found(table(HEADER, rows), *COARSE)
    assert expected["detections"] > 10
    for words in (
        [table(HEADER, sorted(rows, key=lambda row: row[1]), "by_sensor.csv")],
        [table(HEADER, shifted, "own_baselines.csv")],
        [
            table(["t (s)", *(r[1] for r in rows[:8]), "u", "v"], wide, "wide.csv"),
            "--places",
            places,
        ],
        [bags.write_bag(tmp_path, entries, "mcap"), "--places", places],
    ):
        assert found(*words, *COARSE) == pytest.approx(expected, abs=1e-4), words


def test_latitude_and_longitude_come_back_as_they_went_in(found):
    def degrees(x, y):
        return 60 + y / 111_412, 10 + x / 55_800

    rows = [(*row[:2], *degrees(*row[2:4]), *row[4:]) for row in ROWS]
    log = table(["time_s", "sensor", "lat", "lon", *HEADER[4:]], rows)
    facts = found(log, *COARSE, "--belief", "b.npz")
    assert (facts["latitude"], facts["longitude"]) == pytest.approx(degrees(-18, 12), abs=1.5e-4)
    with np.load("b.npz") as saved:
        assert (saved["latitude"].shape, saved["longitude"].shape) == ((17,), (23,))


def test_a_sensor_that_is_carried_about_is_sampled_often_enough(found, caplog, tmp_path):
    def walk(seconds):
        return 60 * np.sin(seconds / 23) + 42j * np.sin(seconds / 37)

    log = simulate.simulate(3, simulate.fixed(LEAK), [walk], 900, period=2, slowest_sensor=2)
    simulate.write(log, tmp_path / "walk.csv")
    facts = found("walk.csv", *COARSE, "--plot", "belief.svg")
    assert error(facts, LEAK) < 15
    assert facts["samples"] > 200
    assert "are taken instead" in caplog.text
    assert_drawn("sensor's path")


def test_a_robots_log_and_bag_give_the_searchers_belief_on_its_map(found, tmp_path):
    values = {"capture.source": "belief", "arena.map": "office", "arena.cell": 0.5}
    searcher, rows = Searcher(load_world("leak", values)), []
    prior = searcher.belief()
    for time, (row, column) in enumerate(np.argwhere(prior.probability)[:20].tolist()):
        place = float(prior.x[column]), float(prior.y[row])
        rows.append((time, *place, ppm := 3.0 * (time % 3 > 0), 0.2, 0.1))
        searcher.observe(time, place, ppm, (0.2, 0.1), "nose")
    entries = [
        (t, topic, message)
        for t, x, y, ppm, u, v in rows
        for topic, message in (
            ("/odom", bags.pose(t, x, y, frame="map")),
            ("/odor/raw", bags.number(ppm)),
            ("/wind", bags.wind(t, u, v, "map")),
        )
    ]
    flags = "--config", "leak", *sets(values), "--belief", "b.npz"
    for log in (
        [table(["t", "x", "y", "ppm", "u", "v"], rows), "--plot", "belief.svg"],
        [bags.write_bag(tmp_path, entries, "ros1")],
    ):
        assert found(*log, *flags)["detections"] == 13
        with np.load("b.npz") as saved:
            assert_allclose(saved["probability"], searcher.belief().probability, atol=1e-6)
    assert_drawn("expected plume", "wind at the end", "sensor's path")


def test_a_moving_target_leaves_a_track(found):
    def target(time):
        return complex(-3 + time / 60, 1)

    rng = np.random.default_rng(0)
    rows = [
        (
            time,
            f"{x},{y}",
            x,
            y,
            int(rng.random() < math.exp(-(abs(target(time) - x - 1j * y) ** 2))),
        )
        for time in range(0, 360, 4)
        for x in range(-4, 5, 2)
        for y in (-1.5, 0.5, 2.5)
    ]
    log = table(["t", "sensor", "x", "y", "hit"], rows)
    values = {"sensor.detector": "auto", "target.speed": 0.02, "odor.length_scale": 0.8}
    facts = found(log, "--config", "room", *sets(values), "--plot", "belief.svg")
    track = facts["track"]
    assert (track[-1]["time"], track[-1]["x"]) == (356, pytest.approx(facts["x"]))
    assert np.mean([error(fix, target(fix["time"])) for fix in track]) < 0.7
    assert_drawn("target's track")


def test_each_reading_is_counted_once_and_each_sample_weighed_once():
    settings = load_world(
        "methane_site", {"sensor.log.file": str(SITE), "arena.cell": 20, "arena.width": 7}
    )
    counts = []
    finding = locate(read_survey(settings.sensor), settings, advance=counts.append)
    assert len(counts) > 1
    assert sum(counts) == len(ROWS)
    assert len({(each.stamp, each.sensor) for each in finding.samples}) == len(finding.samples)


def test_clean_air_names_no_source(command):
    log = table(HEADER, [(*row[:4], 2, *row[5:]) for row in ROWS[:80]])
    code, output, _ = command(log, *COARSE)
    assert code == 0
    assert "No source was found" in output
    assert "no detection" in output


def test_a_loggers_fill_value_is_no_reading_and_a_stuck_sensor_is_suspected(found):
    def spoilt(value, end):
        rows = [(*r[:4], value, *r[5:]) if r[1] == "S6" and 600 < r[0] < end else r for r in ROWS]
        return found(table(HEADER, rows), *COARSE)

    facts = spoilt(-9999, 900)
    assert (facts["missing"], facts["warning"]) == (4, None)
    assert error(facts, LEAK) < 10
    assert "faulty" in spoilt(50, math.inf)["warning"]


def test_a_sensor_beyond_the_arena_is_left_out_aloud(found, caplog):
    rows = [(*row[:2], 500 if row[1] == "S1" else row[2], *row[3:]) for row in ROWS[:80]]
    assert found(table(HEADER, rows), *COARSE)["outside"] == 10
    assert "10 of 80 readings are outside the arena" in caplog.text


def test_a_site_that_wraps_round_one_of_the_papers_worlds_is_noted(found, caplog):
    found(table(HEADER, ROWS[:40]), "--config", "discrete", "--set", "sensor.detector=baseline")
    assert "they wrap round" in caplog.text


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--belief b.txt", ".npz"),
        ("--belief log.csv/b.npz", "b.npz"),
        ("--plot b.gif", ".png"),
        ("--topic gas", "for bags"),
        ("--set arena.x=5000", "arena.x and arena.y to auto"),
        ("--set arena.map=topic", "the map's file"),
        ("--set sensor.warm_up=9000", "before the detector is ready"),
        ("--place 3", "two numbers"),
    ],
)
def test_a_mistake_gets_one_line(command, flags, words):
    code, output, errors = command(table(HEADER, ROWS[:40]), *COARSE, *flags.split())
    assert (code, output) == (2, "")
    (line,) = errors.splitlines()
    assert words in line
