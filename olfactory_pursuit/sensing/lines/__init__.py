"""Lines as sketches print them. A serial port and a saved copy of it are both read by these."""

from .fields import Field, fields
from .pickers import ByForm, ByLabel
from .prefixes import Line, split_prefix

__all__ = ["ByForm", "ByLabel", "Field", "Line", "fields", "split_prefix"]
