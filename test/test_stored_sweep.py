"""Sweeps stored in format 1. Never write them again: they stand for the old results of users."""

import csv
import io
import json
import re
import shutil

import pytest
from hypothesis import given, strategies

from olfactory_pursuit import InputError, Settings
from olfactory_pursuit.settings import DECLARED
from olfactory_pursuit.study.parallel.workers import Workers
from olfactory_pursuit.study.sweeps.episode_table import Episodes, EpisodeTable
from olfactory_pursuit.study.sweeps.manifest import Manifest
from olfactory_pursuit.study.sweeps.plan import make_plan
from olfactory_pursuit.study.sweeps.sweep import load_sweep, run_sweep

from .commands import STORED_SWEEP, contents

# Unlike the first, it was played with today's meaning of `policy.weight: auto`.
RESUMABLE = STORED_SWEEP.with_name("resumable_format_1")
ROWS = (STORED_SWEEP / "episodes.csv").read_text()
MANIFEST = (STORED_SWEEP / "sweep.json").read_text()


def load_with(folder, name, text, encoding="utf-8"):
    shutil.copytree(STORED_SWEEP, folder, dirs_exist_ok=True)
    (folder / name).write_bytes(text.encode(encoding))
    return load_sweep(folder)


def facts(sweep):
    return [(p.values, p.settings, p.steps.tolist(), p.captured.tolist()) for p in sweep.points]


def test_format_1_opens():
    sweep = load_sweep(STORED_SWEEP)
    assert (sweep.keys, sweep.episodes, sweep.missing) == (
        ("target.persistence", "policy.name"),
        4,
        0,
    )
    first, *_, last = sweep.points
    assert first.values == {"target.persistence": 2.5, "policy.name": "hybrid"}
    assert first.hybrid_weight == pytest.approx(0.5487, abs=1e-4)
    assert (last.settings.max_steps, last.settings.policy.name) == (1200, "random")
    assert last.steps.tolist() == [353, 451, 1200, 74]
    assert last.captured.tolist() == [True, True, False, True]
    assert (last.mean_steps, last.sem_steps) == pytest.approx((519.5, 240.479556))


def extended(folder, episodes):
    points = load_sweep(folder).points
    values = [point.values for point in points]
    return run_sweep(folder, points[0].settings, values, episodes, Workers(jobs=1))


def test_format_1_is_read_untouched_and_its_episodes_are_still_those_that_we_play(tmp_path):
    folder, stored = shutil.copytree(RESUMABLE, tmp_path / "s"), facts(load_sweep(RESUMABLE))
    assert facts(extended(folder, 4)) == stored and contents(folder) == contents(RESUMABLE)
    (folder / "episodes.csv").unlink()
    assert facts(extended(folder, 4)) == stored
    assert (folder / "episodes.csv").read_text() == (RESUMABLE / "episodes.csv").read_text()


def test_format_1_is_extended_into_format_2(tmp_path):
    extended(folder := shutil.copytree(RESUMABLE, tmp_path / "s"), 5)
    assert json.loads((folder / "sweep.json").read_text())["format_version"] == 2
    for old, new in zip(load_sweep(RESUMABLE).points, load_sweep(folder).points, strict=True):
        assert new.settings == old.settings and len(new.steps) == 5
        assert new.steps[:4].tolist() == old.steps.tolist()


def test_false_claims_of_format_1_stay_timeouts_and_are_not_mixed_with_ours(tmp_path):
    stored = STORED_SWEEP.with_name("claims_format_1")
    folder = shutil.copytree(stored, tmp_path / "s")
    summaries = [point.summary() for point in extended(folder, 6).points]
    rows = csv.DictReader((stored / "summary.csv").read_text().splitlines())
    for summary, row in zip(summaries, rows, strict=True):
        assert summary["timeouts"] == int(row["timeouts"]) > 0 == summary["false_claims"]
        assert summary["mean_steps"] == pytest.approx(float(row["mean_steps"]))
    with pytest.raises(InputError, match="counts false claims as timeouts"):
        extended(folder, 7)
    assert contents(folder) == contents(stored)


def test_an_imperfect_robot_of_format_1_is_not_mixed_with_ours(tmp_path):
    manifest = json.loads((RESUMABLE / "sweep.json").read_text())
    manifest["settings"]["base"] = "differential"
    folder = shutil.copytree(RESUMABLE, tmp_path / "s")
    (folder / "sweep.json").write_text(json.dumps(manifest))
    assert extended(folder, 4).missing == 0
    with pytest.raises(InputError, match="sensing and driving"):
        extended(folder, 5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_saved_by_a_spreadsheet_reads_like_the_clean_one(tmp_path, encoding):
    header, *rows = ROWS.replace(",", ";").splitlines()
    body = "\r\n".join(sorted(rows, key=lambda row: row.split(";")[4]))
    for old, new in (("25.0", "25"), ("2.5", "2,5"), ("1200", "1.200"), ("true", "WAHR")):
        body = body.replace(old, new)
    text = f"Läufe vom März;;\r\n;;\r\n{header}\r\n{body.replace('false', 'FALSE')}"
    saved = load_with(tmp_path, "episodes.csv", text, encoding)
    assert facts(saved) == facts(load_sweep(STORED_SWEEP))


def test_the_order_of_the_keys_survives_a_tool_that_sorts_json(tmp_path):
    sweep = load_with(tmp_path, "sweep.json", json.dumps(json.loads(MANIFEST), sort_keys=True))
    assert sweep.keys == ("target.persistence", "policy.name")


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("episodes.csv", "1011", "1.000", "line 7: steps is '1.000', which may mean 1 or 1000"),
        ("episodes.csv", "1011", "1201", "line 7: steps must be"),
        ("episodes.csv", "1011,true", "1011,false", "line 7: a timeout takes max_steps"),
        ("episodes.csv", "1011,true", "10\0\0", "line 7: "),
        ("episodes.csv", "0,2.5", "0,7.5", "point 0 has target.persistence=2.5, not '7.5'"),
        ("episodes.csv", "hybrid,1,50", "hybrid,0,50", "episode 0 of point 0 is stored twice"),
        ("episodes.csv", "steps", "time", "no column 'steps'"),
        ("sweep.json", '"format_version": 1', '"format_version": 3', "version 3 and this release"),
        ("sweep.json", '"seed"', '"wind"', "no setting 'wind'"),
        ("sweep.json", '"points": [', "", "not JSON"),
    ],
)
def test_damage_is_named(tmp_path, name, old, new, words):
    with pytest.raises(InputError, match=f"{name}|the sweep in") as refusal:
        load_with(tmp_path, name, (STORED_SWEEP / name).read_text().replace(old, new))
    assert words in str(refusal.value)


@given(
    strategies.sampled_from(
        list(re.finditer(r'"[\w.]+"|[\d.]+|null|\[[^][]*\]|{[^{}]*}', MANIFEST))
    ),
    strategies.sampled_from(["null", "true", "-1", "1e999", "NaN", '"seed"', "[]", "[[]]", "{}"]),
)
def test_any_manifest_is_read_or_refused(token, value):
    try:
        manifest = Manifest.from_json(MANIFEST[: token.start()] + value + MANIFEST[token.end() :])
    except InputError as error:
        assert ";" in str(error)
    else:
        assert Manifest.from_json(manifest.to_json()) == manifest


@given(strategies.integers(0, len(ROWS)), strategies.integers(0, 9), strategies.binary(max_size=4))
def test_any_damage_to_the_rows_is_refused_or_leaves_valid_ones(start, length, garbage):
    table, rows = EpisodeTable(Manifest.from_json(MANIFEST).plan), ROWS.encode()
    try:
        table.read(io.BytesIO(rows[:start] + garbage + rows[start + length :]))
        points = [table.of(point) for point in range(4)]
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert all(((point.steps >= 0) & (point.steps <= 1200)).all() for point in points)


@given(strategies.floats(1e-9, 1e9), strategies.sampled_from([".15g", ".2E", ".3f"]))
def test_values_that_a_spreadsheet_has_rounded_still_find_their_point(rate, style):
    table = EpisodeTable(make_plan(Settings(), [{"odor.rate": rate, "seed": 2**63 - 1}], 1))
    table.read(io.BytesIO(table.header() + f"0,{rate:{style}},9.22337E+18,0,7,TRUE\n".encode()))
    assert Episodes(*(column.tolist() for column in table.of(0))) == ([0], [7], [True])


@pytest.mark.parametrize("start", "=+-@\t\r")
def test_no_setting_takes_text_that_a_spreadsheet_would_run(start):
    values = [declared.kind.parse(f"{start}SUM(A1)") for declared in DECLARED.values()]
    values += [declared.kind.parse(f"{start}A1") for declared in DECLARED.values()]
    # The poll string may begin with anything, and keeps it as an escape. A name loses its blanks.
    name = {"a"} if start.isspace() else set()
    assert {value and value[0] for value in values} == {None, "\\"} | name
