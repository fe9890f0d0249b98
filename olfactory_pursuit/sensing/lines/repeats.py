"""What both ways of telling readings from banners, status lines and half lines go by.

They are causal, so a port and its saved copy give the same. A line that may begin a new run of
readings is held back until more like it have come, and so each comes with the caller's own tag.
"""

from typing import TypeVar

from .fields import Field
from .words import is_alarmed

# A form of line is taken for the readings' once it has come this many times in a row.
REPEATS = 3
# To oust a form, a new one must come as often as that has, up to this many times in a row.
MOST_REPEATS = 20
# So often in a row, the usual line with unknown words before it is a reading too.
ADDED_REPEATS = 2

Tag = TypeVar("Tag")


def is_alarmed_value(field: Field, usual_name: str) -> bool:
    # `Gas detected: 1` is a switch.
    return (
        bool(field.label) and field.text not in ("0", "1") and is_alarmed(field.label, usual_name)
    )
