"""The two loops over all hypotheses, and their statements in NumPy."""

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel_or
from ..kernels.simd import LANES, load, store
from .plumes import ANGLES, RATES

Floats = NDArray[np.float32]
# Nothing is ruled out for good, and no number gets so small that the processor slows down.
FLOOR = np.float32(1e-24)


def weigh_plainly(
    belief: Floats,
    rings: NDArray[np.int64],
    cosines: Floats,
    scales: Floats,
    starts: NDArray[np.int32],
    factors: Floats,
    steps: NDArray[np.int32],
) -> None:
    rows = (np.sqrt(abs(2 - 2 * cosines)) * scales[rings]).astype(np.int64)[..., None]
    found = factors[np.minimum(rows, ANGLES - 1), starts[rings][..., None] + np.arange(RATES)]
    belief *= np.where(rows < ANGLES, found, np.float32(1))


def switch_plainly(on: Floats, off: Floats, scale: float, stops: float, starts: float) -> None:
    stopped = stops * on - starts * off
    on[:], off[:] = scale * (on - stopped) + FLOOR, scale * (off + stopped) + FLOOR


@kernel_or(weigh_plainly)
def weigh(
    belief: Floats,
    rings: NDArray[np.int64],
    cosines: Floats,
    scales: Floats,
    starts: NDArray[np.int32],
    factors: Floats,
    steps: NDArray[np.int32],
) -> None:
    """Multiply the belief, [state, cell, shape, rate], by a sample's likelihood.

    The sensor lies in one of the `rings` round each cell, and `cosines` has its angle from the
    plume's axis at [cell, shape]. At [ring, shape], `scales` turns an angle into rows of
    `factors`, and `starts` is where the weakest rate is in them. `steps` is room for a cell's rows.
    """
    two = np.float32(2)
    for cell in range(len(rings)):
        ring = np.uint64(rings[cell])
        for shape in range(len(steps)):
            # The chord stands for the angle. It has no kink upwind, and makes a calm's plume round.
            chord = np.sqrt(abs(two - two * cosines[cell, shape]))
            steps[shape] = np.int32(chord * scales[ring, shape])
        for shape in range(len(steps)):
            if steps[shape] < ANGLES:
                for state in range(len(belief)):
                    for rate in range(0, RATES, LANES):
                        at = state, cell, shape, rate
                        factor = load(factors, (steps[shape], starts[ring, shape] + rate))
                        store(belief, at, load(belief, at) * factor)


@kernel_or(switch_plainly)
def switch(on: Floats, off: Floats, scale: float, stops: float, starts: float) -> None:
    """Scale both flat beliefs, and let the source stop and start with these chances."""
    stays_on, comes_on = np.float32(scale * (1 - stops)), np.float32(scale * starts)
    stays_off, goes_off = np.float32(scale * (1 - starts)), np.float32(scale * stops)
    for each in range(len(on)):
        was_on, was_off = on[each], off[each]
        on[each] = stays_on * was_on + comes_on * was_off + FLOOR
        off[each] = goes_off * was_on + stays_off * was_off + FLOOR
