"""Joins a label that has a line to itself with the number on the next."""

import re
from collections.abc import Sequence

from .fields import Field

_LONE_LABEL = re.compile(r"\s*([^\W\d][^:=,;|\t]{0,39}?) *[:=]\s*")


class LabelCarrier:
    """For a sketch that has println where it meant print."""

    def __init__(self) -> None:
        self._label = ""

    def add(self, text: str, line: Sequence[Field]) -> Sequence[Field]:
        if not text.strip():
            return line
        label, match = self._label, _LONE_LABEL.fullmatch(text)
        self._label = match[1] if match else ""
        if label and len(line) == 1 and not (line[0].label or line[0].before):
            return [line[0]._replace(label=label)]
        return line
