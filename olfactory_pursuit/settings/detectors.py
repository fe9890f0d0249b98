"""The detectors, and their own settings."""

from dataclasses import dataclass

from .fields import setting
from .kinds import Number

DETECTORS = {
    "threshold": "sensing.detectors.threshold:Threshold",
    "onset": "sensing.detectors.onset:Onset",
    "baseline": "sensing.detectors.baseline:Baseline",
}


@dataclass(frozen=True)
class OnsetSettings:
    calibration: float = setting(
        10.0, Number(1, 3600), "s", "Clean air after the warm-up, from which the noise is learnt."
    )
    smoothing: float = setting(
        0.8, Number(0.01, 600), "s", "Longer finds weaker whiffs, and answers later."
    )
    sigmas: float = setting(
        7.0, Number(1, 1000), "", "A rise of this many times the noise is a detection."
    )
    min_rate: float = setting(
        0.0, Number(0, 1e12), "1/s", "A slower rise, in the reading's unit, is never a detection."
    )
