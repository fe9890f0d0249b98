"""The file of a recorded plume, and the scene that plays it."""

import io
import math
import re
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from olfactory_pursuit import InputError, load_world
from olfactory_pursuit.cli.main import main
from olfactory_pursuit.model.recording import read_plume, read_wind, write_recording
from olfactory_pursuit.settings import odor
from olfactory_pursuit.simulation.rehearsed import rehearsed
from olfactory_pursuit.simulation.scene import Scene, make_world

from .maps import write_map
from .support import ROOT, sets

FRAMES, SHAPE = 7, (30, 60)
# Each value tells its frame, row and column.
NUMBERED = np.tensordot([10_000, 100, 1], np.indices((FRAMES, *SHAPE)), 1)
GOOD = {"concentration": NUMBERED, "source": [1.0, 1.0], "origin": [0, 0], "cell": 0.1, "period": 2}
GOOD["wind"] = np.stack([NUMBERED[0] % 100, NUMBERED[0] // 100], -1) / 100


def save(path, **changes):
    np.savez(path, **{key: value for key, value in (GOOD | changes).items() if value is not None})
    return path


@pytest.fixture
def settings_for(tmp_path):
    """Two rooms, 6 m × 3 m together, with a thin wall at x = 3 m and a door at the top."""
    pixels = np.full(SHAPE, 254, np.uint8)
    pixels[10:, 30] = 0
    values = {"arena.map": write_map(tmp_path, pixels, resolution=0.1), "sim.wind_noise": 0}
    values |= {"odor.plume": "recorded", "odor.file": tmp_path / "plume.npz"}

    def build(more=None, **arrays):
        save(tmp_path / "plume.npz", **arrays)
        return load_world("leak", values | (more or {}))

    return build


def scene_of(settings, episode=0, world=None):
    return Scene(settings, world or make_world(settings), episode, 10**9, 10**9)


def refusal(function, *arguments):
    with pytest.raises(InputError) as caught:
        function(*arguments)
    assert "\n" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("cell", [0.05, 0.25, 0.5])
def test_the_robot_reads_the_frame_and_the_cell_that_it_is_in(settings_for, cell):
    scene = scene_of(settings_for({"arena.cell": cell, "sim.gas_scale": 2}))
    scene.base.place(4.26, 1.75)
    readings = np.array([scene.tick() for _ in range(20)]) / 2
    assert (readings % 10_000 == 1742).all()
    frames = readings // 10_000
    assert np.array_equal(frames, (frames[0] + np.arange(20) // 2) % FRAMES)
    assert scene.wind() == pytest.approx((0.42, 0.17))


def test_an_episode_starts_at_any_frame_and_anywhere_far_from_the_source(settings_for):
    settings = settings_for()
    world = make_world(settings)
    scenes = (scene_of(settings, number, world) for number in range(80))
    starts = [(scene.base.pose[1:3], scene.tick() // 10_000) for scene in scenes]
    places, frames = zip(*starts, strict=True)
    assert set(frames) == set(range(FRAMES)) and len(set(places)) > 40
    assert min(math.dist(place, (1, 1)) for place in places) > 3
    other_robot = settings_for({"policy.name": "random", "sim.sensor_noise": 1})
    assert scene_of(other_robot, 5).base.pose[1:3] == places[5]


def test_on_a_small_floor_the_robot_starts_as_far_off_as_it_can(settings_for):
    small = {"arena.map": "", "arena.boundary": "walls", "arena.width": 8, "arena.height": 8}
    scene = scene_of(settings_for(small | {"arena.x": 1.5, "arena.y": 1.5}))
    assert 1.3 < math.dist(scene.base.pose[1:3], (1, 1)) < 3


@pytest.mark.parametrize(
    ("source", "robot", "is_caught"),
    [
        ((1, 1), (1.3, 1.4), True),
        ((1, 1), (1.3, 1.41), False),
        ((2.98, 1), (2.6, 1), True),  # In a cell that is too near the wall for the robot.
        ((2.98, 1), (3.3, 1), False),
        ((3.05, 1), (3.4, 1), True),  # On the wall.
    ],
)
def test_capture_goes_by_true_distance_and_not_through_walls(
    settings_for, source, robot, is_caught
):
    scene = scene_of(settings_for(source=source))
    scene.base.place(*robot)
    scene.tick(), scene.tick()
    assert scene.captured == is_caught


def test_a_source_moves_with_the_frames(settings_for):
    path = np.transpose([0.5 + 0.3 * np.arange(FRAMES), np.ones(FRAMES)])
    scene = scene_of(settings_for(source=path))
    for _ in range(16):
        assert tuple(path[int(scene.tick() // 10_000)]) == scene.target


def test_a_slow_sensor_warms_up_in_the_background_and_then_lags(settings_for):
    gas = np.full((1, *SHAPE), 2.0)
    gas[:, :, 40:] = 12
    scene = scene_of(settings_for({"sim.sensor_rise": 1, "sensor.warm_up": 1}, concentration=gas))
    scene.base.place(5, 1)
    readings = []
    while not scene.steps:
        readings.append(scene.tick())
        scene.base.advance_to(scene.base.pose.stamp + scene.tick_ns)
    assert readings[:-21] == [2] * (len(readings) - 21) != []
    assert readings[-2] == pytest.approx(12 - 10 / math.e)


def test_the_anemometer_has_its_noise_and_is_silent_without_a_wind(settings_for):
    scene = scene_of(settings_for({"sim.wind_noise": 0.1}))
    winds = [(scene.tick(), scene.wind())[1] for _ in range(500)]
    assert np.std(winds, axis=0) == pytest.approx([0.1, 0.1], rel=0.15)
    assert scene_of(settings_for(wind=None)).wind() is None
    assert scene_of(settings_for({"wind.source": "setting"})).wind() is None


def test_a_devices_threshold_is_kept_for_gas_but_not_for_whiffs(settings_for):
    device = {"sensor.source": "iio", "sensor.iio.device": "sgp30", "sensor.threshold": 40}
    assert rehearsed(settings_for(device)).sensor.threshold == 40
    assert rehearsed(settings_for(device | {"odor.plume": "steady"})).sensor.threshold == 0.5


def with_nan():
    values = np.asfortranarray(NUMBERED, float)
    values[2, 3, 4] = math.nan
    return values


@pytest.mark.parametrize(
    ("arrays", "words"),
    [
        ({"concentration": with_nan()}, "concentration[2, 3, 4] is NaN"),
        ({"concentration": NUMBERED * 1e300}, "must be from"),
        ({"concentration": NUMBERED[0]}, "make it [frame, y, x]"),
        ({"concentration": NUMBERED[:0]}, "at least one"),
        ({"concentration": NUMBERED * 1j}, "real numbers"),
        ({"concentration": np.array([print], object)}, "pickled"),
        ({"concentration": None}, "no array concentration"),
        ({"wind": GOOD["wind"].T}, "[30, 60, 2] or [7, 30, 60, 2]"),
        ({"wind": GOOD["wind"] + math.inf}, "wind[0, 0, 0] is inf"),
        ({"source": np.ones((6, 2))}, "[2] or [7, 2]"),
        ({"source": [9, 1]}, "gets no nearer than"),
        ({"cell": 0}, "cell is 0"),
        ({"cell": [0.1, 0.1]}, "one number"),
        ({"cell": 0.05}, "does not fit the arena"),
        ({"origin": [0, 1]}, "does not fit the arena"),
        ({"period": -1}, "period is -1"),
        ({"format_version": 2, "cell": None}, "upgrade"),
    ],
)
def test_a_bad_recording_is_refused_with_the_cause(settings_for, arrays, words):
    message = refusal(make_world, settings_for(**arrays))
    assert words in message and "plume.npz" in message


def test_a_missing_file_is_refused(settings_for, tmp_path):
    assert "set odor.file" in refusal(make_world, settings_for({"odor.file": ""}))
    assert "no such file" in refusal(make_world, settings_for({"odor.file": tmp_path}))


@pytest.mark.parametrize(
    ("shape", "packing", "words"),
    [
        ((10**4, 10**4, 10**4), zipfile.ZIP_DEFLATED, "the limit is"),
        ((100, 1000, 1000), zipfile.ZIP_DEFLATED, "not as long as its shape says"),
        ((1, 1, 1), zipfile.ZIP_BZIP2, "NumPy does not use"),
    ],
)
def test_a_size_is_judged_before_anything_is_unpacked(tmp_path, shape, packing, words):
    header, path = io.BytesIO(), save(tmp_path / "a.npz", concentration=None)
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f4", "fortran_order": False, "shape": shape}
    )
    with zipfile.ZipFile(path, "a", packing) as archive:
        archive.writestr("concentration.npy", header.getvalue() + bytes(4))
    assert words in refusal(read_plume, path)


@pytest.mark.parametrize(
    "arrays",
    [
        {"concentration": np.asfortranarray(NUMBERED), "wind": np.asfortranarray(GOOD["wind"])},
        {"concentration": NUMBERED.astype(">f8"), "cell": [0.1], "period": np.uint8(2)},
        {"notes": np.array([print], object)},
    ],
)
def test_a_recording_reads_the_same_however_it_was_saved(tmp_path, arrays):
    clean, other = read_plume(save(tmp_path / "a.npz")), save(tmp_path / "b.npz", **arrays)
    write_recording(tmp_path / "c.npz", read_plume(other))
    assert read_plume(other).digest == read_plume(tmp_path / "c.npz").digest == clean.digest
    assert np.array_equal(read_wind(other).wind, clean.wind)
    assert read_plume(save(other, period=3)).digest != clean.digest


@given(st.data())
def test_damage_is_refused_or_harmless(tmp_path_factory, data):
    path = tmp_path_factory.mktemp("damage") / "a.npz"
    clean = read_plume(save(path, concentration=NUMBERED[:2, :2, :2], wind=None))
    content = bytearray(path.read_bytes())
    at = data.draw(st.integers(0, len(content) - 1))
    content[at : at + data.draw(st.integers(0, 9))] = data.draw(st.binary(max_size=9))
    (damaged := path.with_name("b.npz")).write_bytes(content)
    try:
        assert read_plume(damaged).digest == clean.digest
    except InputError as error:
        assert "b.npz" in str(error)


def test_a_new_plume_takes_one_class_and_one_line(settings_for, monkeypatch):
    class Ramp:
        digest, background, source = None, 0.0, (1.0, 1.0)

        def __init__(self, settings, site):
            self.seconds = 0.0

        def start(self, seed, episode):
            self.seconds = 0.0

        def advance_to(self, seconds):
            self.seconds = seconds

        def concentration(self, points):
            return points[:, 0] + self.seconds

    monkeypatch.setattr(odor, "Ramp", Ramp, raising=False)
    monkeypatch.setitem(odor.GAS_PLUMES, "recorded", "settings.odor:Ramp")
    scene = scene_of(settings_for())
    scene.base.place(4, 1)
    assert [scene.tick() for _ in range(3)] == [4, 5, 6]
    assert len(scene.exposure.dots()) > 1000


def test_the_example_in_the_docs_finds_its_source(tmp_path, monkeypatch):
    (code,) = re.findall("```python\n(.*?)```", (ROOT / "docs/plumes.md").read_text("utf-8"), re.S)
    monkeypatch.chdir(tmp_path)
    exec(code, names := {})
    assert names["result"].captured.all()


def test_a_sweep_refuses_a_bad_file_at_once_and_a_changed_one_later(settings_for, tmp_path, capsys):
    values = {"max_steps": 5}
    values |= {
        key: settings_for().to_dict()[key] for key in ("arena.map", "odor.plume", "odor.file")
    }
    command = ["sweep", "leak", *sets(values), "--vary", "sim.gas_scale=1,5", "--jobs", "1"]
    command += ["--out", str(tmp_path / "sweep"), "--episodes"]
    settings_for(period=0)
    assert main([*command, "1"]) == 2 and not (tmp_path / "sweep").exists()
    assert "period is 0" in capsys.readouterr().err
    settings_for()
    assert main([*command, "1"]) == 0
    settings_for(period=1)
    assert main([*command, "2"]) == 2
    assert "has changed since" in capsys.readouterr().err
