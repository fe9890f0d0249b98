"""A Nav2 map's files, as people have them."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from olfactory_pursuit import InputError
from olfactory_pursuit.model import Arena
from olfactory_pursuit.model.maps.nav2_file import read_map

from .maps import command, mapped, write_map
from .support import assert_refused, run

SHADES = np.array([[0, 60, 128, 205, 254]], np.uint8)


def arena_of(path, values=None):
    return Arena.from_settings(mapped(path, values))


@pytest.mark.parametrize(
    ("pixels", "entries", "expected"),
    [
        (SHADES, {}, [100, 100, -1, -1, 0]),
        (SHADES, {"free_thresh": 0.6}, [100, 100, 0, -1, 0]),
        (SHADES[:, :4], {"free_thresh": 0.25}, [100, 100, -1, 0]),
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


@pytest.mark.parametrize("mode", ["1", "L", "P", "LA", "RGB", "RGBA"])
@pytest.mark.parametrize("suffix", [".png", ".tif"])
def test_an_image_reads_alike_in_any_colour_mode(tmp_path, mode, suffix):
    pixels = np.array([[0, 255, 255], [255, 255, 0]], np.uint8)
    path = write_map(tmp_path, pixels, name=f"map{suffix}")
    Image.fromarray(pixels).convert(mode).save(path.with_suffix(suffix))
    assert read_map(path).values.tolist() == [[0, 0, 100], [100, 0, 0]]


@given(
    st.lists(st.sampled_from([0, 205, 254]), min_size=6, max_size=6),
    st.sampled_from([255, 100, 1000, 65535]),
    st.sampled_from(["\n", "\r\n", " ", "\n# CREATOR: 1 2\n"]),
    st.booleans(),
)
def test_a_pgm_reads_alike_in_any_form(tmp_path_factory, shades, white, gap, is_text):
    path = write_map(tmp_path_factory.mktemp("map"), np.array(shades, np.uint8).reshape(2, 3))
    clean, levels = read_map(path), [shade * white // 255 for shade in shades]
    header = gap.join(["P2" if is_text else "P5", "3", "2", str(white)])
    body = np.array(levels, ">u2" if white > 255 else "u1").tobytes()
    body = gap.join(map(str, levels)).encode() if is_text else body
    ending = gap if is_text or gap == "\r\n" else "\n"
    path.with_suffix(".pgm").write_bytes((header + ending).encode() + body)
    assert np.array_equal(read_map(path).values, clean.values)


@pytest.mark.parametrize(
    "image",
    [r"..\maps\new.pgm", r'"C:\Users\me\new.pgm"', "/home/robot/new.pgm", "\t./NEW.PGM # mine"],
)
def test_an_image_is_found_by_a_path_from_another_machine(tmp_path, image):
    (folder := tmp_path / "maps").mkdir()
    assert read_map(write_map(folder, ".#", "new.pgm", image=image)).values.tolist() == [[0, 100]]


def test_a_yaw_that_is_no_number_is_taken_as_zero(tmp_path):
    grid = read_map(write_map(tmp_path, origin="[1, 2, -nan]"))
    assert grid.origin == (1, 2, 0) and "yaw" in grid.notes[0]


@pytest.mark.parametrize("negate", [0, 1])
def test_humbles_grey_is_unknown_and_that_is_said_once(tmp_path, caplog, negate):
    pixels = np.full((200, 200), 205, np.uint8)
    pixels[58:142, 58:142], pixels[60:140, 60:140] = 0, 254
    entries = {"resolution": 0.05, "free_thresh": 0.25, "negate": negate}
    path = write_map(tmp_path, 255 - pixels if negate else pixels, **entries)
    for cell in (0.5, 0.25):
        arena = arena_of(path, {"arena.cell": cell, "target.speed": 0})
        assert arena.free.sum() * cell**2 == 16 and arena.cell_at((5, 5)) is not None
    (note,) = caplog.messages
    assert "free_thresh of 0.25" in note and "unknown" in note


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
        ("...", {}, ["arena.keepout=gone.yaml"], "arena.keepout 'gone.yaml'"),
        ("...", {}, ["arena.map=", "arena.keepout=gone.yaml"], "set arena.map too"),
    ],
)
def test_a_bad_map_gets_one_line(tmp_path, capsys, drawing, entries, values, words):
    settings = [f"arena.map={write_map(tmp_path, drawing, **entries)}", *values]
    sets = [word for setting in settings for word in ("--set", setting)]
    assert_refused(command(capsys, "evaluate", "discrete", "--episodes", 1, *sets), words)


def test_only_a_node_can_take_its_map_from_a_topic():
    assert_refused(run("map", "office", "--set", "arena.map=topic"), "only a robot's nodes")


def test_a_huge_image_is_refused_by_its_header(tmp_path):
    path = write_map(tmp_path)
    path.with_suffix(".pgm").write_bytes(b"P5\n6000 6000\n255\n")
    with pytest.raises(InputError, match="6000 × 6000 pixels"):
        read_map(path)


def test_a_sweep_does_not_resume_on_a_map_that_has_changed_but_still_opens(tmp_path, capsys):
    words = ["sweep", "discrete", "--set", f"arena.map={write_map(tmp_path)}", "--episodes", 2]
    words += ["--vary", "odor.wind=[0,0],[1,0.5]", "--out", tmp_path / "out", "--jobs", 1]
    assert command(capsys, *words).returncode == command(capsys, *words).returncode == 0
    assert '"[1, 0.5]"' in (tmp_path / "out" / "episodes.csv").read_text()
    write_map(tmp_path, "........ ........")
    assert_refused(command(capsys, *words), "map that has changed")
    (tmp_path / "map.yaml").unlink()
    assert (
        len(json.loads(command(capsys, "plot", tmp_path / "out", "--json").stdout)["points"]) == 2
    )
