"""From a Nav2 map's files to the arena's cells."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from olfactory_pursuit import InputError, load_world
from olfactory_pursuit.model import Arena
from olfactory_pursuit.model.maps.nav2_file import read_map

from .maps import mapped, write_map
from .support import assert_refused, run

SHADES = np.array([[0, 60, 128, 205, 254]], np.uint8)


def arena_of(path, values=None):
    return Arena.from_settings(mapped(path, values))


@pytest.mark.parametrize(
    ("pixels", "entries", "expected"),
    [
        (SHADES, {}, [100, 100, -1, -1, 0]),
        (SHADES, {"free_thresh": 0.25}, [100, 100, -1, -1, 0]),
        (255 - SHADES, {"negate": 1}, [100, 100, -1, -1, 0]),
        (255 - SHADES, {"negate": "true", "name": "a b.png"}, [100, 100, -1, -1, 0]),
        (SHADES, {"mode": "scale"}, [100, 100, 67, 0, 0]),
        (SHADES, {"mode": "Raw"}, [0, 60, -1, -1, -1]),
        (SHADES.astype(np.uint16) * 257, {"name": "deep.png"}, [100, 100, -1, -1, 0]),
        (
            np.array([[[255] * 4, [255, 0, 0, 255], [255, 255, 255, 9]]], np.uint8),
            {"name": "a.png"},
            [0, 100, -1],
        ),
    ],
)
def test_pixels_are_read_as_the_map_server_reads_them(tmp_path, pixels, entries, expected):
    assert read_map(write_map(tmp_path, pixels, **entries)).values.tolist() == [expected]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_yaml_file_reads_alike_however_it_was_saved(tmp_path, encoding):
    path = write_map(tmp_path, resolution="5e-1", origin="\n  - -1\n  - 2.0\n  - 0")
    clean = read_map(path)
    path.write_bytes(f"# Büro\n{path.read_text()}".replace("\n", "\r\n").encode(encoding))
    saved = read_map(path)
    assert (saved.resolution, saved.origin) == (0.5, (-1, 2, 0))
    assert np.array_equal(saved.values, clean.values)


@given(st.integers(0, 200), st.integers(0, 9), st.binary(max_size=6), st.booleans())
def test_any_damage_is_read_or_refused(tmp_path_factory, start, length, garbage, in_the_image):
    path = write_map(tmp_path_factory.mktemp("map"))
    victim = path.with_suffix(".pgm") if in_the_image else path
    content = victim.read_bytes()
    start %= len(content)
    victim.write_bytes(content[:start] + garbage + content[start + length :])
    try:
        assert arena_of(path).free.sum() > 1
    except InputError as error:
        assert ";" in str(error) and "\n" not in str(error)


@pytest.mark.parametrize("yaw", [0, math.pi / 2])
def test_cells_line_up_with_the_map_and_what_cannot_be_reached_is_left_out(tmp_path, yaw):
    arena = arena_of(write_map(tmp_path, origin=f"[-3, 10, {yaw}]"))

    def is_free(column, row):
        x, y = (column + 0.5, row + 0.5) if yaw == 0 else (-row - 0.5, column + 0.5)
        cell = arena.cell_at((x - 3, y + 10))
        assert cell is None or arena.position(cell) == pytest.approx((x - 3, y + 10))
        return cell is not None

    assert [is_free(4, row) for row in range(-1, 3)] == [False, True, False, False]
    assert is_free(8, 5) and not is_free(10, 5) and arena.free.sum() == 56


@given(st.floats(0, math.pi), st.floats(0.11, 0.9), st.floats(-0.5, 0.5))
def test_no_thin_wall_vanishes(tmp_path_factory, angle, cell, yaw):
    rows, columns = np.indices((121, 121)) - 60
    across = columns * math.cos(angle) + rows * math.sin(angle)
    thin = np.abs(across) <= max(abs(math.cos(angle)), abs(math.sin(angle))) / 2 + 1e-9
    pixels = np.where(thin, 0, 254).astype(np.uint8)[::-1]
    path = write_map(tmp_path_factory.mktemp("map"), pixels, resolution=0.05, origin=[0, 0, yaw])
    values = {"arena.cell": cell, "drive.radius": 0.01, "target.speed": 0}
    arena = arena_of(path, values)
    column, row = read_map(path).to_pixels(*arena.position(np.nonzero(arena.free)[::-1]))
    sides = np.sign((column - 60.5) * math.cos(angle) + (row - 60.5) * math.sin(angle))
    assert len(set(sides)) == 1


def test_a_door_closes_for_a_robot_that_is_too_wide():
    narrow, wide = (
        Arena.from_settings(load_world("office", {"drive.radius": r})) for r in (0.45, 0.55)
    )
    assert narrow.cell_at((1, 4)) is not None and wide.cell_at((1, 4)) is None
    assert narrow.cell_at((23.5, 3.5)) is None  # The store.


def test_unknown_cells_are_blocked_unless_the_world_says_otherwise(tmp_path):
    path = write_map(tmp_path, "....??")
    assert [arena_of(path, {"arena.unknown": u}).free.sum() for u in ("blocked", "free")] == [4, 6]


@pytest.mark.parametrize(
    ("drawing", "entries", "values", "words"),
    [
        ("...", {"image": "gone.pgm"}, [], "gone.pgm"),
        ("...", {"image": "map.yaml"}, [], "no PGM, PNG or BMP"),
        ("...", {"resolution": None}, [], "no resolution"),
        ("...", {"resolution": "0,05"}, [], "resolution must be"),
        ("...", {"origin": "[0, .nan, 0]"}, [], "origin must be"),
        ("#?#", {}, [], "no free pixel"),
        ("...", {}, ["drive.radius=2"], "no free cell"),
        ("..#...", {}, ["arena.x=2.5", "arena.y=0.5"], "is in a wall"),
        ("... ...", {"resolution": 400}, [], "the limit is 250000"),
        ("...", {}, [], "covers all the free floor"),
        ("...", {}, ["arena.map=topic"], "only a robot's nodes"),
    ],
)
def test_a_bad_map_gets_one_line(tmp_path, drawing, entries, values, words):
    settings = [f"arena.map={write_map(tmp_path, drawing, **entries)}", *values]
    sets = [word for setting in settings for word in ("--set", setting)]
    assert_refused(run("evaluate", "discrete", "--episodes", 1, *sets), words)


def test_a_huge_image_is_refused_by_its_header(tmp_path):
    path = write_map(tmp_path)
    path.with_suffix(".pgm").write_bytes(b"P5\n6000 6000\n255\n")
    with pytest.raises(InputError, match="6000 × 6000 pixels"):
        read_map(path)


def test_a_sweep_does_not_resume_on_a_map_that_has_changed(tmp_path):
    words = ["sweep", "discrete", "--set", f"arena.map={write_map(tmp_path)}", "--episodes", 2]
    words += ["--vary", "odor.wind=[0,0],[1,0.5]", "--out", tmp_path / "out", "--jobs", 1]
    assert run(*words).returncode == run(*words).returncode == 0
    assert '"[1, 0.5]"' in (tmp_path / "out" / "episodes.csv").read_text()
    write_map(tmp_path, "........ ........")
    assert_refused(run(*words), "map that has changed")
    (tmp_path / "map.yaml").unlink()
    assert run("plot", tmp_path / "out").returncode == 0
