"""The simulator's airflow, and the gas that rides on it."""

import json
import math

import numpy as np
import pytest
from scipy import ndimage

from benchmark import buildings
from benchmark.airflow import cavity, ghia
from olfactory_pursuit import InputError, load_world
from olfactory_pursuit.cli.main import main
from olfactory_pursuit.model.recording import read_plume
from olfactory_pursuit.settings.flow import Places
from olfactory_pursuit.simulation.flow import cloud, ventilation
from olfactory_pursuit.simulation.flow.lattice_boltzmann import DIRECTIONS, WEIGHTS, Fluid
from olfactory_pursuit.simulation.scene import Scene, make_world

from .maps import write_map
from .support import ROOT, sets

VENTS = {"sim.flow.inlets": "(0, 1)", "sim.flow.outlets": "(6, 1)", "sim.filaments.lifetime": 40}
HALL = {"arena.map": "", "arena.boundary": "walls", "arena.width": 41, "arena.height": 21}


def two_rooms(folder, door=10):
    """6 m × 3 m, with a wall of one pixel at x = 3 m and a door at the top."""
    pixels = np.full((60, 120), 254, np.uint8)
    pixels[2 * door :, 60] = 0
    return {"arena.map": str(write_map(folder, pixels, resolution=0.05))}


@pytest.fixture(scope="module")
def rooms(tmp_path_factory):
    return two_rooms(tmp_path_factory.mktemp("rooms")) | VENTS


def plume_of(values, name="leak"):
    return make_world(load_world(name, values)).plume


def test_a_step_is_the_plain_equations():
    rng, viscosity, smagorinsky, drag = np.random.default_rng(0), 0.01, 0.2, 0.01
    is_open, nowhere = ndimage.binary_opening(rng.random((20, 30)) < 0.9), np.zeros(0, int)
    fluid = Fluid(is_open, (nowhere, nowhere), viscosity, smagorinsky, drag)
    is_open = np.pad(is_open, 2)
    f = rng.normal(0, 0.1, (9, *is_open.shape)) * WEIGHTS[:, None, None] * is_open
    fluid._populations[0] = f.reshape(9, -1)
    fluid.run(1, np.zeros((0, 2)))

    outer = np.einsum("qa,qb->qab", DIRECTIONS, DIRECTIONS) - np.eye(2) / 3
    for _ in range(2):
        streamed = []
        for own, (dx, dy) in zip(f, DIRECTIONS, strict=True):
            opposite = DIRECTIONS.tolist().index([-dx, -dy])
            has_way = np.roll(is_open, dy, 0) | np.roll(is_open, dx, 1)
            comes = np.roll(is_open, (dy, dx), (0, 1)) & has_way
            streamed.append(np.where(comes, np.roll(own, (dy, dx), (0, 1)), f[opposite]))
        f = np.array(streamed)
        u = np.einsum("qyx,qa->ayx", f, DIRECTIONS)
        stress = np.einsum("qyx,qab->abyx", f, outer) - u[:, None] * u
        stress -= np.eye(2)[..., None, None] * np.trace(stress) / 2
        tau, size = 3 * viscosity + 0.5, np.sqrt((stress**2).sum(axis=(0, 1)))
        tau = (tau + np.sqrt(tau**2 + 18 * math.sqrt(2) * smagorinsky**2 * size)) / 2
        u *= 1 - drag
        second = np.einsum("qab,abyx->qyx", outer, u[:, None] * u + (1 - 1 / tau) * stress)
        first = np.einsum("qa,ayx->qyx", DIRECTIONS, u)
        f = WEIGHTS[:, None, None] * (f.sum(axis=0) + 3 * first + 4.5 * second) * is_open
    assert fluid.velocity == pytest.approx(
        np.einsum("qyx,qa->yxa", f, DIRECTIONS)[2:-2, 2:-2], abs=1e-6
    )


def test_the_cavity_is_ghias():
    assert cavity(100, 32, 15) == pytest.approx(ghia(100), abs=0.02)


def test_what_the_inlet_blows_passes_the_door_in_an_unsteady_jet_with_eddies(rooms):
    plume = plume_of(rooms)
    frames, grid = plume.air.frames, plume.airspace.grid
    columns = grid.index(np.transpose([[0.35, 1.5, 3.05, 4.5], np.ones(4)]))[1]
    fluxes = frames[:, :, columns, 0].mean(axis=0).sum(axis=0) * grid.cell
    assert fluxes == pytest.approx([0.7 * 0.7] * 4, rel=0.15)
    assert fluxes == pytest.approx([fluxes[0]] * 4, rel=0.05)
    assert frames[..., 0].mean(axis=0).min() < -0.1 and frames.std(axis=0).max() > 0.1
    jumps = abs(frames - np.roll(frames, 1, axis=0)).mean(axis=(1, 2, 3))
    assert jumps[0] < 2 * np.median(jumps)


def test_air_forced_through_a_crack_stays_finite(tmp_path):
    values = two_rooms(tmp_path, door=1) | VENTS | {"sim.flow.inlets": "(0, 1) (1, 0) (1, 3)"}
    assert 0.5 < abs(plume_of(values).air.frames).max() < 7


def test_the_flow_is_solved_once_and_again_if_its_file_is_damaged(rooms, cache, monkeypatch):
    coarse, solve, solved = rooms | {"sim.flow.cell": 0.2}, ventilation._solve, []
    monkeypatch.setattr(ventilation, "_solve", lambda *given: solved.append(1) or solve(*given))
    first = plume_of(coarse).air.frames
    assert plume_of(coarse | {"sim.flow.speed": 1.4}).air.frames == pytest.approx(2 * first)
    (stored,) = cache.iterdir()
    stored.write_bytes(stored.read_bytes()[:-5000])
    assert np.array_equal(plume_of(coarse).air.frames, first) and len(solved) == 2
    assert not np.array_equal(plume_of(coarse | {"sim.flow.inlets": "(1, 0)"}).air.frames, first)


def test_chosen_vents_lie_apart_on_the_walls_and_face_the_room():
    layouts = []
    for layout in range(2):
        plume = plume_of({"sim.flow.layout": layout})
        vents, clearance = plume.airflow.vents, plume.airspace.clearance
        assert len(vents.inlets) >= 3 and len(vents.outlets) >= 3
        for rows, columns, facing in vents.inlets + vents.outlets:
            ahead = rows + round(2 * math.sin(facing)), columns + round(2 * math.cos(facing))
            assert (clearance[rows, columns] == 1).all() and clearance[ahead].mean() > 1.5
        layouts.append([vent.rows[0] for vent in vents.inlets])
    assert layouts[0] != layouts[1]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"sim.flow.inlets": "(40, 1)"}, "from the floor"),
        ({"sim.flow.inlets": "(6, 1.2)"}, "overlap"),
        ({"sim.flow.inlets": "0, 1"}, "such as"),
        ({"sim.flow.inlets": "(0, 1) (2)"}, "such as"),
        ({"sim.flow.cell": 0.001}, "the limit is"),
        ({"sim.flow.cell": 20}, "lower sim.flow.cell"),
        ({"arena.map": ""}, "filaments need walls"),
    ],
)
def test_a_flow_that_cannot_be_is_refused(rooms, values, words):
    with pytest.raises(InputError, match=words):
        plume_of(rooms | values)


@pytest.mark.parametrize("raw", ["(0,2.5);(-7, 0)", "[[0, 2.50], [-7.0, 0]]", [(0, 2.5), [-7, 0]]])
def test_places_may_be_written_in_many_ways(raw):
    assert Places().parse(raw) == "(0, 2.5) (-7, 0)"


def test_the_gas_is_the_sum_of_the_filaments_that_no_wall_hides(rooms):
    plume = plume_of(rooms)
    plume.start(0, 0)
    places = np.array([[2.8, 1.0], [2.6, 1.3]])
    plume._cloud[:2, :2], plume._count = plume.airspace.in_cells(places), 2
    plume._cloud[:2, cloud.Z], plume._cloud[:2, cloud.AGE] = (0, 1), (100, 50)
    points, variances = np.array([[2.7, 1.1], [3.15, 1.0]]), 0.01 + 0.001 * np.array([20, 10])
    squares = ((places - points[0]) ** 2).sum(axis=1) + np.array([0, plume.airspace.grid.cell]) ** 2
    expected = 20 * (0.01 / variances) ** 1.5 * np.exp(-squares / (2 * variances))
    assert plume.concentration(points) == pytest.approx([expected.sum(), 0])


def test_in_a_files_even_wind_the_plume_is_taylors_and_leaves_by_the_far_wall(tmp_path):
    wind = np.broadcast_to([0.5, 0], (6, 11, 2))
    np.savez(tmp_path / "wind.npz", wind=wind, origin=[-5.5, -3], cell=1)
    plume = plume_of(HALL | {"odor.file": tmp_path / "wind.npz", "sim.filaments.rate": 100})
    plume._source.at = lambda seconds: (-4.0, 0.0)
    plume.start(0, 0)
    filaments, grid = plume._cloud[: plume._count], plume.airspace.grid
    x, y = ((filaments[:, :2] + 0.5) * grid.cell + grid.corner).T
    ages = filaments[:, cloud.AGE] * 0.2
    assert len(ages) == pytest.approx(100 * 9 / 0.5, rel=0.08)
    variances = 2 * 0.05**2 * 3 * (ages - 3 * -np.expm1(-ages / 3))
    young = (ages > 2) & (ages < 14)
    for offsets in (x + 4 - 0.5 * ages, y):
        assert (offsets**2 / variances)[young].mean() == pytest.approx(1, rel=0.15)
    assert plume.wind(np.zeros((1, 2)))[0] == pytest.approx([0.5, 0])


def test_the_gas_stays_out_of_walls_and_depends_on_the_episode_alone(rooms):
    plume, other = plume_of(rooms, "ventilated"), plume_of(rooms, "ventilated")
    points, path = plume.airspace.grid.centres()[5:-5:2, 5:-5:2].reshape(-1, 2), []
    other.start(1, 1)
    other.start(0, 3), plume.start(0, 3)
    for tick in range(600):
        plume.advance_to(tick / 20)
        path.append(plume.source)
        columns, rows = np.rint(plume._cloud[: plume._count, :2]).astype(int).T
        assert plume.airspace.is_open[rows, columns].all()
    other.advance_to(599 / 20)
    gas = plume.concentration(points)
    assert other.concentration(points) == pytest.approx(gas) and gas.max() > 1
    speeds = np.hypot(*np.diff(path, axis=0).T) * 20
    assert np.median(speeds) == pytest.approx(0.1) and speeds.max() < 0.1001


def test_a_recording_plays_what_was_simulated(rooms, tmp_path, capsys):
    out, values = tmp_path / "a.npz", rooms | {"sim.wind_noise": 0, "seed": 2}
    command = ["record", "ventilated", *sets(values), "--frames", "6", "--cell", "0.25", "--json"]
    assert main([*command, "--out", str(out)]) == 0
    settings, recording = load_world("ventilated", values), read_plume(out)
    scene = Scene(settings, make_world(settings), 0, 1, 1)
    assert json.loads(capsys.readouterr().out)["source"] == list(scene.target)
    row, column = np.unravel_index(recording.concentration.min(axis=0).argmax(), (14, 26))
    scene.base.place(*recording.grid.centres()[row, column])
    for frame in range(6):
        assert scene.tick() == pytest.approx(recording.concentration[frame, row, column]) != 0
        assert scene.wind() == pytest.approx(recording.wind[frame, row, column])
        assert scene.target == tuple(recording.source[frame])
    assert main(["record", "discrete", "--out", str(out)]) == 2
    assert main([*command, "--frames", "1000000", "--out", str(out)]) == 2
    assert read_plume(out).digest == recording.digest


@pytest.mark.parametrize("seed", range(5))
def test_an_invented_building_has_one_floor_that_a_robot_can_get_all_over(seed):
    floor = buildings.building(seed)
    assert ndimage.label(ndimage.minimum_filter(floor, 15))[1] == 1 and 0.7 < floor.mean() < 0.95


def test_the_bundled_worlds_differ_only_in_their_target():
    leak, ventilated = (load_world(name).to_dict() for name in ("leak", "ventilated"))
    different = {key for key in leak if leak[key] != ventilated[key]}
    assert different == {"target.speed", "target.persistence"} and leak["target.speed"] == 0
    assert (ROOT / "sim" / "maps" / f"{leak['arena.map']}.yaml").is_file()
