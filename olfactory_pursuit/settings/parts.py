"""Finds a part of the product by the one line that names it, in a table beside its setting.

The line is text, such as "policies.hybrid:Hybrid", so that reading a world compiles nothing.
"""

import importlib
from typing import Any

_PACKAGE = __name__.partition(".")[0]


def load_part(where: str) -> Any:
    module, _, name = where.partition(":")
    return getattr(importlib.import_module(f"{_PACKAGE}.{module}"), name)
