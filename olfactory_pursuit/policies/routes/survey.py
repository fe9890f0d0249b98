"""What the robot can smell and reach from each part of the floor."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...belief.kernels.observations import MISS, observation_table
from ...belief.kernels.simd import aligned_zeros, padded
from ...belief.kernels.tables import Table
from ...jit import kernel
from ...model import PursuitModel
from ..paths import walk_from
from .patches import NO_PATCH, Integers, Patches

# The floor is cut into about so many patches, whose sides are within these bounds.
PATCHES, SIDES = 120, (2, 8)
# A survey looks at every cell from every post. On a larger floor, a post stands for several cells.
MOST_LOOKS = 10_000_000

_last: dict[object, "Survey"] = {}


class Survey(NamedTuple):
    """Tables are at [post, patch], in rows of whole vectors."""

    patches: Patches
    post_of_cell: Integers
    smelled: Floats
    """The chance that one sample smells a target that is somewhere in the patch."""
    caught: Floats
    """The part of the patch that is within reach."""
    distances: Floats
    """The moves to its nearest cell."""

    @classmethod
    def of(cls, model: PursuitModel) -> "Survey":
        """It takes a second or so. Obstacles do not change it, so the last one is kept for them."""
        arena = model.arena
        key = (
            arena.width,
            arena.has_map,
            arena.floor.tobytes(),
            model.captures.tobytes(),
            model.odors,
        )
        if (survey := _last.get(key)) is None:
            _last.clear()
            survey = _last[key] = cls._taken(model)
        return survey

    @classmethod
    def _taken(cls, model: PursuitModel) -> "Survey":
        floor, odors = model.arena.floor, len(model.odors)
        side = int(np.clip(round(math.sqrt(floor.sum() / PATCHES)), *SIDES))
        spacing = min(math.ceil(floor.sum() / math.sqrt(MOST_LOOKS)), side // 2)
        patches, posts = Patches.cut(floor, side), Patches.cut(floor, spacing)
        smelled, caught, distances = aligned_zeros(3, len(posts.areas), padded(len(patches.areas)))
        survey = cls(patches, posts.of_cell, smelled, caught, distances)
        # A robot that learns goes by the middle one of its odors, which is what it was told.
        table, plane = observation_table(model), MISS * odors + odors // 2
        clean, scratch = 1 - model.odors[0].false_positive, np.empty((2, floor.size), np.int64)
        _look_round(survey, posts.middles(floor.shape[1]), floor, table, plane, clean, scratch)
        return survey


@kernel
def _look_round(
    survey: Survey,
    posts: Integers,
    floor: NDArray[np.bool_],
    table: Table,
    plane: int,
    clean: float,
    scratch: Integers,
) -> None:
    (height, width), lengths = floor.shape, scratch[0]
    of_cell, areas = survey.patches.of_cell, survey.patches.areas
    for post in range(len(posts)):
        at_y, at_x = divmod(posts[post], width)
        row, column = table.page(at_x, at_y)
        misses, distances = table.values[row, column, plane], survey.distances[post]
        smelled, caught = survey.smelled[post], survey.caught[post]
        walk_from(floor, False, at_x, at_y, lengths, scratch[1])
        for patch in range(len(areas)):
            distances[patch] = floor.size
        for y in range(height):
            for x in range(width):
                patch = of_cell[y * width + x]
                if patch == NO_PATCH:
                    continue
                distances[patch] = min(distances[patch], lengths[y * width + x])
                if misses[y, x] == 0:
                    caught[patch] += 1 / areas[patch]
                else:
                    smelled[patch] += max(1 - misses[y, x] / clean, 0.0) / areas[patch]
