"""Catch a moving odor source.

The names in `__all__` and the module `gym` are the whole public Python API. Everything
else may change.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .errors import InputError
    from .policies.situation import Situation
    from .searcher import Searcher
    from .settings import Settings, load_world
    from .study.evaluation import Evaluation, evaluate

__all__ = [
    "Evaluation",
    "InputError",
    "Searcher",
    "Settings",
    "Situation",
    "evaluate",
    "load_world",
]
__version__ = "0.2.0"

# Imported on first use, so that `--help` and a refusal of bad input do not wait for numba.
_MODULES = {
    "Evaluation": ".study.evaluation",
    "InputError": ".errors",
    "Searcher": ".searcher",
    "Settings": ".settings",
    "Situation": ".policies.situation",
    "evaluate": ".study.evaluation",
    "load_world": ".settings",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULES[name], __name__), name)
