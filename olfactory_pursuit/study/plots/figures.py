"""The look of every figure, and how it is saved. matplotlib is imported only to draw."""

import contextlib
import importlib.util
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError, shown
from ...files import atomic_write, writing
from ...settings import DECLARED

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers do that in print.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")

# Without a date, the same data give the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
FORMATS = tuple(_METADATA)
_STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "errorbar.capsize": 3,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 5,
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "savefig.dpi": 150,
    "svg.fonttype": "none",
    "svg.hashsalt": "olfactory_pursuit",
}


def figure_path(name: str | os.PathLike[str]) -> Path:
    """Check before the work that a figure can be drawn and saved after it."""
    path = Path(os.path.expanduser(name))
    if _format(path) not in FORMATS or os.path.isdir(path):
        raise InputError(
            f"a figure's file name ends in .png, .svg or .pdf, unlike {shown(os.fspath(name))}"
        )
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError(
            "drawing needs matplotlib; run `pip install '.[plot]'` in the checkout, "
            "or `apt install python3-matplotlib`"
        )
    with writing(path):
        tempfile.TemporaryFile(dir=path.parent).close()
    return path


@contextlib.contextmanager
def drawing(path: str | os.PathLike[str], inches: tuple[float, float]) -> Iterator["Figure"]:
    """Yields an empty figure, and saves it if the `with` ends well. It needs no display."""
    path = figure_path(path)

    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", _STYLE]):
        figure = Figure(inches, constrained_layout=True)
        yield figure
        with writing(path), atomic_write(path) as stream:
            figure.savefig(stream, format=_format(path), metadata=_METADATA[_format(path)])


def literal(text: str) -> str:
    """Keep matplotlib from reading a user's text as a formula."""
    return text.replace("$", r"\$")


def setting_label(key: str) -> str:
    unit = DECLARED[key].unit
    return f"{key} ({unit})" if unit else key


def _format(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")
