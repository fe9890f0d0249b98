"""A second look at one question: is a moving target within reach just now?

The filter must make little of each strong sample, because the next one will repeat it. For a claim,
the last sample counts in full. So a logistic regression (`benchmark/fit_air.py`) corrects the odds
of the places within reach. The result is shown and claimed by, and never goes back into the filter.
"""

import math

import numpy as np

from ...model.airflow.factors import Floats
from .trail import Singles

# In metres: the capture radii that the weights hold for. Others are moved to the nearest of them.
SMALLEST, LARGEST = 0.4, 0.8
_SURE = 1e-3


def facts(places: Floats, reach: Floats, of_sample: Singles) -> Floats:
    """Those of the sample, and then the filter's own log odds."""
    chance = min(max(float((places * reach).sum()), _SURE), 1 - _SURE)
    return np.append(of_sample, math.log(chance / (1 - chance))).astype(np.float64)


def corrected(places: Floats, reach: Floats, log_factor: float) -> Floats:
    places = places * (1 + reach * math.expm1(log_factor))
    return np.asarray(places / places.sum())
