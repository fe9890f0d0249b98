"""The wind's arrows and the expected plume, which all the displays share."""

import numpy as np
import pytest
from PIL import ImageColor

from olfactory_pursuit import Searcher, load_world
from olfactory_pursuit.belief.expectation import expected_air
from olfactory_pursuit.model import Arena
from olfactory_pursuit.view import palette
from olfactory_pursuit.view.air import PLUME_SHARES, AirLines, plume_outlines, wind_arrows
from olfactory_pursuit.view.sketch import sketch

HALL = Arena(61, 41, 0.5, False, (3.0, -2.0))


def shafts(segments):
    """Their middles, and the vectors from tail to tip."""
    return segments[::3].mean(axis=1), segments[::3, 1] - segments[::3, 0]


def test_each_arrow_shows_the_wind_of_its_own_place():
    x, y = HALL.position(np.meshgrid(np.arange(61), np.arange(41)))
    segments, fastest = wind_arrows(-y, x, HALL)
    places, vectors = shafts(segments)
    speeds, lengths = np.hypot(*places.T), np.hypot(*vectors.T)
    assert 50 < len(places) < 150 and fastest == pytest.approx(speeds.max())
    assert vectors / lengths[:, None] == pytest.approx(places[:, ::-1] * (-1, 1) / speeds[:, None])
    assert (lengths / lengths.max()) ** 2 == pytest.approx(speeds / fastest)


def test_a_corridor_one_cell_wide_has_arrows_and_the_walls_have_none():
    free = np.zeros((20, 120), bool)
    free[5, 1:-1] = True
    corridor = Arena(120, 20, 0.25, False, free=free)
    places, _ = shafts(wind_arrows(0.3, 0.0, corridor)[0])
    assert len(places) > 15 and all(corridor.cell_at(place) for place in places)


def test_still_air_and_an_empty_plume_draw_nothing():
    nothing = np.zeros((41, 61))
    lines = AirLines.from_layers(dict.fromkeys(("wind_x", "wind_y", "plume"), nothing), HALL)
    assert (lines.wind.size, lines.plume.size, lines.wind_label) == (0, 0, "")


def test_the_outlines_of_a_cone_are_whole_circles():
    x, y = HALL.position(np.meshgrid(np.arange(61), np.arange(41)))
    segments = plume_outlines((1 - np.hypot(x - 5, y + 1) / 8).clip(0), HALL)
    radii = 8 * (1 - np.array(PLUME_SHARES))
    distances = np.linalg.norm(segments - (5, -1), axis=2)
    assert abs(distances[..., None] - radii).min(axis=2).max() < 0.05
    length = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).sum()
    assert length == pytest.approx(2 * np.pi * radii.sum(), rel=0.01)


def searcher_after_a_whiff(world, values, wind=None):
    values = {"sensor.detector": "threshold", "sensor.threshold": 0.5, **values}
    searcher = Searcher(load_world(world, values))
    assert "plume" not in expected_air(searcher.tracker)
    for step in range(3):
        place = searcher.tracker.arena.origin
        searcher.observe(step * searcher.settings.step_period, place, 1.0, wind)
    return searcher


@pytest.mark.parametrize(
    ("world", "values", "measured", "wind"),
    [
        ("windy", {}, None, (1, 0)),
        ("windy", {"wind.source": "topic"}, (0, -1), (0, -1)),
        ("office", {"odor.wind": [0.0, 0.2], "odor.lifetime": 20.0}, None, (0, 0.2)),
    ],
)
def test_the_papers_plume_lies_downwind_of_the_likeliest_cell(world, values, measured, wind):
    tracker = searcher_after_a_whiff(world, values, measured).tracker
    air, position = expected_air(tracker), tracker.position()
    row, column = np.unravel_index(position.argmax(), position.shape)
    assert (air["wind_x"][row, column], air["wind_y"][row, column]) == pytest.approx(wind)
    rows, columns = np.indices(position.shape)
    downwind = (columns - column) * wind[0] + (rows - row) * wind[1]
    assert air["plume"][downwind > 0].sum() > 2 * air["plume"][downwind < 0].sum()


def test_the_papers_still_air_is_not_drawn():
    assert expected_air(searcher_after_a_whiff("discrete", {}).tracker) == {}


def test_a_sketch_has_the_wind_and_the_plume_where_they_are():
    north = np.indices((41, 61))[0] > 25
    air = AirLines.from_layers({"wind_x": 1.0 * north, "plume": 1.0 * north[::-1]}, HALL)
    pixels = sketch(np.ones((41, 61)), HALL, air, (0, 20), None)
    wind, plume = (
        np.nonzero((pixels == ImageColor.getrgb(colour)).all(axis=2))[0]
        for colour in (palette.WIND, palette.EXPECTED)
    )
    assert wind.max() < len(pixels) / 2 < plume.min()
