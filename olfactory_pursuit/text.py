"""Decodes a text file, in whichever encoding an editor or a spreadsheet has saved it."""

import codecs
import functools
import io
from collections.abc import Iterator
from typing import BinaryIO, TextIO

from .errors import InputError

MAX_LINE_LENGTH = 100_000


def open_text(stream: BinaryIO) -> TextIO:
    """Read a seekable stream as text, with every kind of line ending turned into a newline.

    A legacy code page cannot be told from the bytes, so its letters beyond ASCII become U+FFFD.
    """
    head = stream.read(400)
    stream.seek(0)
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in head[:2] and _every_other_is_zero(head):
        encoding = "utf-16-be" if head[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    return io.TextIOWrapper(stream, encoding, errors="replace")


def _every_other_is_zero(head: bytes) -> bool:
    """As in UTF-16, and not after the few zeros that a board sends when it is reset."""
    first, second = head[::2].count(0), head[1::2].count(0)
    return abs(first - second) >= len(head.rstrip(b"\0")) / 8


def read_lines(stream: BinaryIO) -> Iterator[str]:
    """Each with its newline, which the last may lack. It closes the stream."""
    with open_text(stream) as text:
        for line in iter(functools.partial(text.readline, MAX_LINE_LENGTH), ""):
            if line[-1] != "\n":
                if len(line) == MAX_LINE_LENGTH and line.strip("\0"):
                    raise InputError("the line is too long for a table; save the file as CSV")
                line = line.rstrip("\0\x1a")  # What a power cut or DOS leaves at the end.
            yield line
