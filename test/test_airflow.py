"""The wind that the robot estimates or is given, and the plume that follows it."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from scipy.sparse.linalg import spsolve
from scipy.special import k0

from benchmark.plain_air import PlainAir
from olfactory_pursuit.errors import InputError
from olfactory_pursuit.model import Arena
from olfactory_pursuit.model.airflow import mesh as meshes
from olfactory_pursuit.model.airflow import transport
from olfactory_pursuit.model.airflow.given import given_wind
from olfactory_pursuit.model.airflow.mesh import Mesh
from olfactory_pursuit.model.airflow.transport import Transport
from olfactory_pursuit.model.airflow.wind import Wind, WindEstimate

from .support import world

QUICK = settings(max_examples=25, deadline=None, derandomize=True, database=None)
ROOM = {"arena.width": 8, "arena.height": 6, "arena.cell": 0.5, "arena.boundary": "walls"}
ROOM |= {"arena.x": 0, "arena.y": 0}


def mapped(free):
    free = np.pad(free, 1)
    return Arena(free.shape[1], free.shape[0], 0.25, False, free=free)


@strategies.composite
def any_floor(draw):
    width, height = draw(strategies.integers(2, 12)), draw(strategies.integers(2, 9))
    random = np.random.default_rng(draw(strategies.integers(0, 99)))
    kind = draw(strategies.sampled_from(["torus", "walls", "map"]))
    if kind != "map":
        return Arena(width, height, 0.3, kind == "torus"), random
    free = random.random((height, width)) < 0.8
    free[0, :2] = True
    return mapped(free), random


@QUICK
@given(any_floor(), strategies.sampled_from([10_000, 12]))
def test_the_kernels_solve_the_plain_equations(floor, most_nodes):
    arena, random = floor
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(meshes, "MAX_NODES", most_nodes)
        mesh = Mesh.of(arena)
    estimate, plain, air = WindEstimate(mesh, arena.has_map), PlainAir(mesh), Transport(mesh)
    for _ in range(2):
        for node in random.integers(mesh.size, size=3):
            estimate.add(node, tuple(random.normal(0, 0.5, 2)))
        expected, wind = plain.wind(estimate), estimate.fit(1000)
        assert wind.velocity == pytest.approx(expected, abs=1e-6)
    air.blow(wind)
    weights = np.eye(mesh.size)[random.integers(mesh.size)]
    assert air.footprint(weights) == pytest.approx(plain.footprints(wind, weights[None])[0], 1e-6)
    assert air.plume(weights) == pytest.approx(spsolve(plain.transport(wind), weights), 1e-6)


def test_in_a_gentle_even_wind_the_plume_is_the_known_one():
    mesh, speed = Mesh.of(Arena(101, 101, 0.1, True)), 0.02
    air, source = Transport(mesh), np.eye(1, mesh.size, mesh.node_at[50, 30])[0]
    air.blow(Wind(np.outer((speed, 0), np.ones(mesh.size)), np.zeros(mesh.size), speed))
    plume = mesh.plane(air.plume(source))
    kappa = transport.STILL_DIFFUSIVITY + transport.EDDY_LENGTH * speed
    drift = speed / (2 * kappa)
    decay = np.sqrt(drift**2 + 1 / (kappa * transport.LIFETIME))
    for x, y in ((10, 0), (-6, 0), (20, 8)):
        known = np.exp(drift * x / 10) * k0(decay * np.hypot(x, y) / 10) / (2 * np.pi * kappa)
        assert plume[50 + y, 30 + x] == pytest.approx(known, rel=0.05)


def test_wind_and_odor_go_round_a_corner_that_was_never_measured():
    free = np.zeros((14, 14), bool)
    free[:3], free[:, -3:] = True, True
    mesh = Mesh.of(mapped(free))
    estimate, air = WindEstimate(mesh, True), Transport(mesh)
    for x in range(1, 11):
        estimate.add(mesh.node_at[2, x], (0.5, 0.0))
    wind = estimate.fit(100)
    u, v = wind.velocity[:, mesh.node_at[6, 13]]
    assert v > 0.05 and v > 2 * abs(u)
    assert wind.doubt[mesh.node_at[2, 5]] < 0.1 and wind.doubt[mesh.node_at[14, 13]] > 0.9
    air.blow(wind)
    footprint = mesh.plane(air.footprint(np.eye(mesh.size)[mesh.node_at[2, 8]]))
    assert footprint[2, 3] > 30 * footprint[2, 13]


def test_a_large_floor_has_few_nodes_and_its_walls_stay_tight(monkeypatch):
    monkeypatch.setattr(meshes, "MAX_NODES", 40)
    free = np.ones((20, 20), bool)
    free[:, 9] = False
    mesh = Mesh.of(mapped(free))
    air = Transport(mesh)
    air.blow(WindEstimate(mesh, True).fit())
    plume = mesh.plane(air.plume(np.eye(mesh.size)[mesh.node_at[5, 9]]))
    assert mesh.size < 60 and plume[1:-1, 1:10].all() and not plume[:, 10:].any()


def flow(x, y, z):
    return 0.25 * y + z, -0.125 * x


def table(header, row, heights=(0.25, 0.75, 1.25)):
    places = np.arange(-2.5, 2.5, 0.25) + 0.125
    rows = [row(x, y, z, *flow(x, y, z)) for z in heights for y in places for x in places]
    return "\n".join([header, *(",".join(map(str, each)) for each in rows)]) + "\n"


def wind_of(path, height=0.75, **more):
    settings = world(
        ROOM | {"air.model": "field", "air.file": str(path), "air.height": height} | more
    )
    arena = Arena.from_settings(settings)
    mesh = Mesh.of(arena)
    wind = given_wind(settings, arena, mesh)
    return wind, np.array(flow(*arena.position(np.indices((6, 8))[::-1]), height)).reshape(2, -1)


GADEN = table(
    '"U:0","U:1","U:2","Points:0","Points:1","Points:2"', lambda x, y, z, u, v: (u, v, 0, x, y, z)
)
SPELLINGS = {
    "gaden": GADEN.encode(),
    "points first": table(
        "Point ID,Points_0,Points_1,Points_2,p,U_0,U_1,U_2,vorticity_0",
        lambda x, y, z, u, v: (1, x, y, z, 9, u, v, 0, 9),
    ).encode(),
    "units": GADEN.replace("U:", "U [m/s]:").encode(),
    "spreadsheet": ("Run 4\n" + GADEN.replace(",", ";").replace(".", ",")).encode("utf-16"),
    "windows": (GADEN + "nan,nan,nan,0,0,0.75\n").replace("\n", "\r\n").encode("utf-8-sig"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_paraviews_table_is_cut_at_the_height(spelling, tmp_path):
    (path := tmp_path / "wind.csv").write_bytes(SPELLINGS[spelling])
    for height in (0.25, 1.25):
        wind, expected = wind_of(path, height)
        assert wind.velocity == pytest.approx(expected, abs=1e-6) and wind.doubt.max() < 0.1


def test_a_recorded_wind_is_averaged_over_its_frames_and_unknown_beyond_its_edge(tmp_path):
    x, y = np.meshgrid(np.arange(-2.5, 0, 0.25) + 0.125, np.arange(-2.5, 2.5, 0.25) + 0.125)
    field = np.stack(flow(x, y, 0.75), axis=-1)
    np.savez(tmp_path / "wind.npz", wind=[0 * field, 2 * field], origin=(-2.5, -2.5), cell=0.25)
    wind, expected = wind_of(tmp_path / "wind.npz")
    column = np.arange(48) % 8
    assert wind.velocity[:, column < 4] == pytest.approx(expected[:, column < 4], abs=1e-6)
    assert (wind.doubt[column > 4] == 1).all() and not wind.velocity[:, column > 4].any()


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        (None, {}, "cannot be read"),
        ("x,y\n1,2\n", {}, "no column Points:0"),
        ("Points:0,Points:1,Points:2,p\n", {}, "no column U:0"),
        (GADEN.splitlines()[0], {}, "no point with a wind"),
        (GADEN.splitlines()[0] + "\n1,2,3,4,five,6\n", {}, "line 2: Points:1 must be a number"),
        (GADEN + "500,0,0,0,0,0\n", {}, "use m/s"),
        (GADEN.splitlines()[0] + "\n0,0,0,1,1,1\n", {}, "export a later time"),
        (GADEN, {"arena.x": "auto", "arena.y": "auto"}, "set arena.map"),
        (GADEN, {"air.height": 3}, "set air.height"),
        (GADEN, {"arena.x": 50, "arena.y": 0}, "not where the arena is"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_bad_wind_file_is_refused_with_its_cure(text, more, words, tmp_path):
    if text is not None:
        (tmp_path / "wind.csv").write_text(text)
    with pytest.raises(InputError, match=rf"air\.file .*{words}"):
        wind_of(tmp_path / "wind.csv", **more)


@QUICK
@given(strategies.integers(0, 200), strategies.binary(max_size=6))
def test_a_damaged_table_is_read_or_refused(tmp_path_factory, at, damage):
    path, content = tmp_path_factory.mktemp("wind") / "wind.csv", GADEN.encode()
    path.write_bytes(content[:at] + damage + content[at + 2 :])
    try:
        assert np.isfinite(wind_of(path)[0].velocity).all()
    except InputError as error:
        assert "\n" not in str(error)
