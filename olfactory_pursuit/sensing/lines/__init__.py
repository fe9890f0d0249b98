"""Lines as sketches print them. A serial port and a saved copy of it are both read by these."""

from .by_form import ByForm
from .by_label import ByLabel
from .carry import LabelCarrier
from .fields import Field, fields
from .prefixes import Line, split_prefix

__all__ = ["ByForm", "ByLabel", "Field", "LabelCarrier", "Line", "fields", "split_prefix"]
