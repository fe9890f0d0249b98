import dataclasses

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

from olfactory_pursuit.view import palette
from olfactory_pursuit.view.air import AirLines
from olfactory_pursuit.view.frame import Frame
from olfactory_pursuit.view.recording import MAX_FRAMES, Recording


def frame(step):
    no_trail = np.zeros((0, 2, 2))
    return Frame(
        position=np.eye(9, 21, dtype=np.int8) * 98,
        velocity=np.array([[0, 9, 0], [9, 2, 98], [0, 9, 0]], np.int8),
        corner=(-10.5, -4.5),
        cell=1.0,
        walls=True,
        estimate=(0, 0),
        robot=(-8, 3),
        capture_radius=1.4,
        trail=no_trail,
        detections=np.zeros((0, 2)),
        target=(3 * step, -2),
        target_trail=no_trail,
        plume_radius=3,
        tracers=np.zeros((0, 2)),
        caption=f"step {step}",
    )


def test_a_long_pursuit_is_thinned_evenly_and_keeps_both_ends():
    recording = Recording()
    for step in range(3002):
        recording.add(frame(step))
    steps = [kept.target[0] // 3 for kept in recording.frames]
    assert MAX_FRAMES / 2 <= len(steps) <= MAX_FRAMES
    assert (steps[0], steps[-1]) == (0, 3001)
    assert len(set(np.diff(steps[:-1]))) == 1


@pytest.mark.parametrize("steps", [1, 3])
def test_the_gif_shows_the_target_moving(tmp_path, steps):
    recording = Recording()
    for step in range(steps):
        recording.add(frame(step))
    recording.save(tmp_path / "film.gif")

    columns = []
    with Image.open(tmp_path / "film.gif") as film:
        assert film.n_frames == steps
        for step in range(steps):
            film.seek(step)
            arena = np.array(film.convert("RGB"))[:, :560] / 255
            is_target = np.abs(arena - to_rgb(palette.TARGET)).max(axis=2) < 0.05
            columns.append(np.nonzero(is_target)[1].mean())
    assert np.diff(columns) == pytest.approx([3 / 21 * 0.61 * 880] * (steps - 1), abs=2)


def test_the_gif_shows_air_that_is_known_only_after_the_first_step(tmp_path):
    lines = np.array([[(-9, y), (9, y)] for y in np.linspace(1, 1.3, 20)])
    recording = Recording()
    recording.add(frame(0))
    recording.add(dataclasses.replace(frame(1), air=AirLines(lines, "wind", lines - (0, 1))))
    recording.save(tmp_path / "film.gif")

    with Image.open(tmp_path / "film.gif") as film:
        for step in range(2):
            film.seek(step)
            arena = np.array(film.convert("RGB"))[:, :560] / 255
            for colour in (palette.WIND, palette.EXPECTED):
                area = (np.abs(arena - to_rgb(colour)).max(axis=2) < 0.05).sum()
                assert (area > 1000) == (step == 1)


def test_a_belief_that_is_spread_evenly_is_dim_and_a_sharp_one_bright(tmp_path):
    recording = Recording()
    recording.add(dataclasses.replace(frame(0), position=np.full((9, 21), 98, np.int8)))
    recording.add(frame(1))
    recording.save(tmp_path / "film.gif")

    with Image.open(tmp_path / "film.gif") as film:
        for step in range(2):
            film.seek(step)
            red, _, blue = np.array(film.convert("RGB"), int)[:, :560].T
            assert ((red - blue > 100).sum() > 1000) == (step == 1)
