"""From a map's pixels to the arena's cells, and what is said of the floor that is lost."""

import json
import math
import multiprocessing

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from benchmark.maps import Walls, share_kept, tightest_way
from olfactory_pursuit import load_world
from olfactory_pursuit.inputs import check_map
from olfactory_pursuit.model import Arena, PursuitModel
from olfactory_pursuit.model.diffusion import encounters_from
from olfactory_pursuit.model.maps import OccupancyMap, clearance, floor_plan
from olfactory_pursuit.model.maps.nav2_file import read_map

from .commands import without
from .maps import Building, command, mapped, write_map
from .support import assert_refused, run_json, sets

TURNS = st.floats(0, math.tau) | st.sampled_from([0, math.pi / 4])
SHIFTS = st.builds(complex, st.floats(-0.5, 0.5), st.floats(-0.5, 0.5))


def at_rest(path, cell, radius=0.2, values=None):
    values = {"arena.cell": cell, "drive.radius": radius, "target.speed": 0, **(values or {})}
    return mapped(path, values)


def test_the_office_has_the_cells_that_stored_sweeps_were_played_on():
    office = load_world("office")
    assert check_map(office) == "dacfc81d1bd453eb"
    assert not Arena.from_settings(office).shifts.any() and not floor_plan(office).notes


@pytest.mark.parametrize("yaw", [0, math.pi / 2])
def test_cells_line_up_with_the_map_and_what_cannot_be_reached_is_left_out(tmp_path, yaw):
    arena = Arena.from_settings(mapped(write_map(tmp_path, origin=f"[-3, 10, {yaw}]")))

    def is_free(column, row):
        x, y = (column + 0.5, row + 0.5) if yaw == 0 else (-row - 0.5, column + 0.5)
        cell = arena.cell_at((x - 3, y + 10))
        assert cell is None or arena.place_in(cell) == pytest.approx((x - 3, y + 10))
        return cell is not None

    assert [is_free(4, row) for row in range(-1, 3)] == [False, True, False, False]
    assert is_free(8, 5) and not is_free(10, 5) and arena.free.sum() == 56


@settings(max_examples=12)
@given(TURNS, SHIFTS, st.floats(0.2, 1), st.floats(0.1, 0.3), st.sampled_from([0.1, 0.4]))
def test_a_building_keeps_its_rooms_and_doors_under_any_turn_and_shift(
    tmp_path_factory, turn, shift, cell, radius, slack
):
    building = Building(2 * radius + slack, turn, shift)
    world = at_rest(building.write(tmp_path_factory.mktemp("map")), cell, radius)
    arena = Arena.from_settings(world)
    assert building.joined_rooms(arena) == set(Building.DOORS)
    assert tightest_way(arena, Walls(world)) > radius - 0.002
    assert abs(arena.shifts).max() < 0.5
    centres = np.stack(arena.position(np.nonzero(arena.free)[::-1]), axis=1)
    spare, is_roomy = (
        Walls(world).distances(centres) - radius - 0.75 * cell,
        arena.roomy[arena.free],
    )
    assert is_roomy[spare > 0.03].all() and not is_roomy[spare < -0.002].any()


@pytest.mark.parametrize(("cell", "yaw"), [(0.25, 0), (0.4, 2), (0.5, 0), (0.5, -0.6)])
def test_doors_of_80_cm_keep_the_floor_and_the_measure_is_true(tmp_path, cell, yaw):
    world = at_rest(Building(0.8, shift=0.13j).write(tmp_path, origin=[3, -7, yaw]), cell)
    kept = floor_plan(world).coverage.floor_kept
    assert kept >= 0.95
    assert kept == pytest.approx(
        share_kept(Arena.from_settings(world), Walls(world), 0.2), abs=0.01
    )


@settings(max_examples=15)
@given(st.floats(0, math.pi), st.floats(0.11, 0.9), st.floats(-0.5, 0.5), st.floats(0.01, 0.2))
def test_no_thin_wall_vanishes(tmp_path_factory, angle, cell, yaw, radius):
    rows, columns = np.indices((61, 61)) - 30
    across = columns * math.cos(angle) + rows * math.sin(angle)
    thin = np.abs(across) <= max(abs(math.cos(angle)), abs(math.sin(angle))) / 2 + 1e-9
    pixels = np.where(thin, 0, 254).astype(np.uint8)[::-1]
    path = write_map(tmp_path_factory.mktemp("map"), pixels, resolution=0.05, origin=[0, 0, yaw])
    arena = Arena.from_settings(at_rest(path, cell, radius))
    cells = np.argwhere(arena.free)[:, ::-1].tolist()
    points = [*map(arena.position, cells), *map(arena.place_in, cells)]
    column, row = read_map(path).to_pixels(*np.transpose(points))
    sides = np.sign((column - 30.5) * math.cos(angle) + (row - 30.5) * math.sin(angle))
    assert len(set(sides)) == 1


@pytest.mark.parametrize("turn", [0, 0.5, math.pi / 4])
def test_neither_odor_nor_capture_passes_a_thin_wall(tmp_path, turn):
    building = Building(0.6, turn)
    values = {"target.capture_radius": 1.5, "odor.length_scale": 0.5}
    model = PursuitModel.from_settings(at_rest(building.write(tmp_path), 0.5, 0.15, values))
    arena, wall = (
        model.arena,
        np.array(building.point(0, 1)) - 1.1 * np.array([-math.sin(turn), math.cos(turn)]),
    )
    along = 0.5 * np.array([math.cos(turn), math.sin(turn)])
    here, behind, before = (arena.nearest_cell(wall + k * along) for k in (-1, 1, -3))
    assert [building.room_at(arena.place_in(each)) for each in (here, behind, before)] == [0, 1, 0]
    assert model.captured(here)[before[::-1]] and not model.captured(here)[behind[::-1]]
    odor = encounters_from(arena, model.odors[0], here)
    assert 0 < odor[behind[::-1]] < odor[before[::-1]] / 10


def test_a_large_map_is_measured_in_tiles_that_leave_no_seam(tmp_path, monkeypatch):
    whole = floor_plan(at_rest(Building(0.6, 1).write(tmp_path), 0.25))
    monkeypatch.setattr(clearance, "_TILE", 10)
    tiled = floor_plan(at_rest(Building(0.6, 1).write(tmp_path, name="again.pgm"), 0.25))
    assert tiled is not whole and np.array_equal(tiled.shifts, whole.shifts)


def test_a_door_closes_for_a_robot_that_is_too_wide():
    narrow, wide = (
        Arena.from_settings(load_world("office", {"drive.radius": r})) for r in (0.45, 0.55)
    )
    assert narrow.cell_at((1, 4)) is not None and wide.cell_at((1, 4)) is None
    assert narrow.cell_at((23.5, 3.5)) is None  # The store.


def test_a_robot_may_start_against_a_wall_and_stays_on_its_side(tmp_path):
    building = Building(0.8)
    x, y = building.point(4, 5)
    for dx, room in ((-0.1, 4), (0.1, 5)):
        world = at_rest(building.write(tmp_path), 0.5, values={"arena.x": x + dx, "arena.y": y})
        arena = Arena.from_settings(world)
        assert building.room_at(arena.origin) == room and math.dist(arena.origin, (x, y)) < 1


def test_the_cells_of_a_growing_map_stay_where_they_are(tmp_path):
    values, centres = read_map(Building(0.8).write(tmp_path)).values, []
    for cropped in (0, 7):
        grid = OccupancyMap(values[:, cropped:], 0.05, (0.31 + 0.05 * cropped, -0.12, 0))
        centres.append(np.array(floor_plan(at_rest("topic", 0.4), grid).origin) % 0.4)
    assert np.allclose(centres, 0.2)


def test_a_door_that_is_too_narrow_is_noted_with_a_radius_that_would_pass(tmp_path, caplog):
    path = Building(0.4).write(tmp_path)
    arena = Arena.from_settings(at_rest(path, 0.25, 0.3))
    (note,) = caplog.messages
    assert "m² of floor (83%) is dropped" in note
    radius = float(note.partition("drive.radius of ")[2].split()[0])
    assert 0.15 < radius < 0.3
    assert Arena.from_settings(at_rest(path, 0.25, radius)).free.sum() > 5 * arena.free.sum()


def test_coarse_cells_and_a_room_with_no_door_are_noted_once_and_by_no_worker(
    tmp_path, caplog, monkeypatch
):
    world = at_rest(Building(0.8, 0.4).write(tmp_path), 1.2)
    with monkeypatch.context() as patch:
        patch.setattr(multiprocessing, "parent_process", object)
        check_map(world)
    assert not caplog.messages
    check_map(world)
    Arena.from_settings(world)
    coarse, sealed = caplog.messages
    assert "lower arena.cell" in coarse and "m²" in coarse
    assert "(16%)" in sealed and "arena.x" in sealed


def test_a_closed_room_is_noted_however_large_the_building(tmp_path, caplog):
    pixels = np.full((100, 150), 254, np.uint8)
    pixels[20, :21] = pixels[:21, 20] = 0
    check_map(at_rest(write_map(tmp_path, pixels, resolution=0.2), 0.5))
    assert "13.0 m² of floor (2%) is dropped" in caplog.text


def test_the_command_draws_what_was_dropped_without_numba(tmp_path):
    values = {"arena.map": Building(0.8, 0.4).write(tmp_path), "arena.cell": 1}
    words = ["map", "office", *sets(values), "--plot", tmp_path / "map.png"]
    facts = run_json(*words, command=without("numba"))
    kept, dropped = facts["area_kept"], facts["area_dropped"]
    assert facts["cell"] == 1 and facts["floor_kept"] == pytest.approx(
        kept / (kept + dropped), 1e-3
    )
    picture = np.asarray(Image.open(tmp_path / "map.png").convert("RGB"))
    red, orange = ((picture == colour).all(axis=2).sum() for colour in ((224, 0, 0), (230, 159, 0)))
    assert red / orange == pytest.approx(dropped / facts["area_out_of_reach"], rel=0.15)


def test_the_command_reports_on_the_office_and_refuses_a_world_with_no_map(capsys):
    assert 0.99 < json.loads(command(capsys, "map", "office", "--json").stdout)["floor_kept"] < 1
    assert_refused(command(capsys, "map", "discrete"), "no map")
