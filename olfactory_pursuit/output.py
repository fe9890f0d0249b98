"""Lets what we print reach a terminal or a pipe of any encoding."""

import codecs
import io
import sys

_IN_ASCII = {
    **{"±": "+/-", "×": "x", "−": "-", "…": "...", "→": "->", "√": "sqrt", "²": "^2", "·": "*"},
    **{"λ": "lambda", "γ": "gamma", "τ": "tau", "α": "alpha", "Δ": "d", "µ": "u", "°": "deg"},
}
_HANDLER = "olfactory_pursuit"


def tolerate_any_encoding() -> None:
    """A character that the encoding lacks is spelled out, or else escaped."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    missing = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(each) or ascii(each)[1:-1] for each in missing), error.end
