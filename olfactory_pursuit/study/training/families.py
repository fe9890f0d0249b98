"""The worlds that the general networks are trained in: the paper's, and others drawn at random."""

import math

import numpy as np

from ...policies.learned import catalogue
from ...settings import Settings, settings_from

# The share of the worlds that have the paper's arena, odor and speed, and that are continuous.
PAPERS = {"periodic": 0.6, "walls": 0.3}
CONTINUOUS = {"periodic": 0.12, "walls": 0.35}


def draw_world(name: str, random: np.random.Generator) -> Settings:
    """For the network of this name. `periodic` gets those of `ambush` too, which grows from it."""
    while True:
        settings = _any_world("walls" if name == "walls" else "periodic", random)
        if name != "ambush" or catalogue.family_name(settings) == name:
            return settings


def _any_world(boundary: str, random: np.random.Generator) -> Settings:
    def spread(low: float, high: float, usual: float) -> float:
        """Evenly in the logarithm. Half of the draws are then pulled towards a usual value."""
        drawn = math.exp(random.uniform(math.log(low), math.log(high)))
        return drawn if random.random() < 0.5 else math.sqrt(drawn * usual)

    is_continuous = random.random() < CONTINUOUS[boundary]
    persistence = max(spread(*catalogue.PERSISTENCES, 7), 0 if is_continuous else 1)
    values: dict[str, object] = {
        "arena.boundary": boundary,
        "target.motion": "continuous" if is_continuous else "lattice",
        "target.persistence": persistence,
    }
    if random.random() < PAPERS[boundary]:
        if not is_continuous and random.random() < 0.5:
            values["target.persistence"] = random.choice([2, 5, 25], p=[0.5, 0.1, 0.4])
        return settings_from(values)

    width, length = spread(*catalogue.SIDES, 51), spread(*catalogue.LENGTHS, 3)
    height = (
        width if random.random() < 0.6 else np.clip(width * spread(0.4, 2.5, 1), *catalogue.SIDES)
    )
    return settings_from(
        values
        | {
            "arena.width": round(width),
            "arena.height": round(height),
            "odor.length_scale": length,
            "odor.rate": spread(*catalogue.STRENGTHS, 0.6) * math.log(2 * length),
            "target.speed": 1 if random.random() < 0.55 else random.uniform(*catalogue.SPEEDS),
            "target.capture_radius": random.choice([1, 1.5, 2, 2.5], p=[0.1, 0.7, 0.1, 0.1]),
            "search.start": "detection" if random.random() < 0.75 else "uniform",
        }
    )
