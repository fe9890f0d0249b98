"""The numbers that sum up a set of episodes."""

import numpy as np
from numpy.typing import NDArray

from ..settings import Settings


def false_claims(
    steps: NDArray[np.int64], captured: NDArray[np.bool_], settings: Settings
) -> NDArray[np.bool_]:
    """Nothing else ends a search early with no capture."""
    return ~captured & (steps < settings.max_steps)


def costs(
    steps: NDArray[np.int64], captured: NDArray[np.bool_], settings: Settings
) -> NDArray[np.int64]:
    """The steps, with a false claim as bad as a timeout. Or the rashest robot would win."""
    return np.where(captured, steps, settings.max_steps)


def search_statistics(
    steps: NDArray[np.int64], captured: NDArray[np.bool_], settings: Settings
) -> dict[str, float | None]:
    """No episodes have no mean, and one has no standard error."""
    episodes, wrong = len(steps), int(false_claims(steps, captured, settings).sum())
    return {
        "episodes": episodes,
        "mean_steps": float(steps.mean()) if episodes else None,
        "sem_steps": steps.std(ddof=1).item() / episodes**0.5 if episodes > 1 else None,
        "median_steps": float(np.median(steps)) if episodes else None,
        "timeouts": int((~captured).sum()) - wrong,
        "false_claims": wrong,
        "mean_seconds": float(steps.mean()) * settings.step_period if episodes else None,
    }


def tail_statistics(
    steps: NDArray[np.int64], captured: NDArray[np.bool_]
) -> dict[str, float | None]:
    """As the field's benchmark reports: the mean leaves the failures out, and they are counted.

    There is no 99th percentile if over 1% fail.
    """
    found, needed = np.sort(steps[captured]), -(-99 * len(steps) // 100)
    return {
        "p99_steps": int(found[needed - 1]) if 0 < needed <= len(found) else None,
        "failures": len(steps) - len(found),
        "mean_captured_steps": float(found.mean()) if len(found) else None,
        "sem_captured_steps": found.std(ddof=1).item() / len(found) ** 0.5
        if len(found) > 1
        else None,
    }


def paired_ratio(steps: NDArray[np.int64], others: NDArray[np.int64]) -> tuple[float, float]:
    """The ratio of two means over the same episodes, and its standard error (delta method)."""
    ratio = steps.mean() / others.mean()
    error = (steps - ratio * others).std(ddof=1) / len(steps) ** 0.5 / others.mean()
    return float(ratio), float(error)
