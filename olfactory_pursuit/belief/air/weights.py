"""The fitted weights of `trail.py`, `closeness.py` and `peak.py`, for fast and slow sensors."""

import json
from pathlib import Path

import numpy as np

from ...model.airflow.factors import Floats

FILE = Path(__file__).with_suffix(".json")


def table(name: str, is_slow: bool = False) -> Floats:
    """At [fact of the place, fact of the sample or of the search]."""
    rows = json.loads(FILE.read_text(encoding="utf-8"))["slow " * is_slow + name]
    return np.array(list(rows.values()), np.float64)
