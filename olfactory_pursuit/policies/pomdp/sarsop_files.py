"""The formats of the original SARSOP: problems go out as POMDPX, and its policies come in.

The states are those of a plain vector, in order, and then one for a target that has been caught.
"""

import json
import logging
import re
from collections.abc import Iterable, Iterator
from pathlib import Path, PureWindowsPath
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...errors import InputError, shown
from ...model import MOVES
from ...settings import Settings
from ...text import open_text
from .alphas import Alphas
from .problem import Problem
from .symmetry import SYMMETRIES, Folding
from .worlds import check_same_world, world_facts

FORMAT_VERSION = 1
MOST_POLICY_BYTES = 4_000_000_000
_DESCRIPTION = re.compile(r"<Description>(\{.*\})</Description>")
_CURE = "give the .policy file that pomdpsol wrote for `olfactory-pursuit export`"

_log = logging.getLogger(__name__)


def pomdpx(problem: Problem) -> Iterator[str]:
    """The lines of the file."""
    caught, motions = problem.size, len(problem.transition)
    description = {"format_version": FORMAT_VERSION, "world": world_facts(problem.settings)}
    yield '<?xml version="1.0" encoding="ISO-8859-1"?>'
    yield '<pomdpx version="1.0" id="olfactory_pursuit">'
    yield f"<Description>{json.dumps(description)}</Description>"
    yield f"<Discount>{problem.discount}</Discount>"
    yield '<Variable><StateVar vnamePrev="before" vnameCurr="after" fullyObs="false">'
    yield f"<NumValues>{caught + 1}</NumValues></StateVar>"
    yield '<ObsVar vname="sensor"><ValueEnum>miss hit caught</ValueEnum></ObsVar>'
    yield f'<ActionVar vname="move"><NumValues>{len(MOVES)}</NumValues></ActionVar>'
    yield '<RewardVar vname="reward"/></Variable>'

    start = problem.start.astype(np.float64) / problem.start.sum(dtype=np.float64)
    yield from _table("InitialStateBelief", "before", "null", [("-", [*start, 0])])
    steps = _steps(problem, caught // motions)
    yield from _table("StateTransitionFunction", "after", "move before", steps)
    hits = zip(problem.likelihoods[1].tolist(), problem.captures.tolist(), strict=True)
    chances = [(1 - hit - catch, hit, catch) for hit, catch in hits] + [(0, 0, 1)]
    readings = ((f"* s{state} -", each) for state, each in enumerate(chances))
    yield from _table("ObsFunction", "sensor", "move after", readings)
    wins = np.argwhere(problem.captures[problem.landings]).tolist()
    rewards = ((f"a{move} s{state}", [1]) for move, state in wins)
    yield from _table("RewardFunction", "reward", "move before", rewards)
    yield "</pomdpx>"


def _steps(problem: Problem, cells: int) -> Iterator[tuple[str, list[float]]]:
    caught, transition = problem.size, problem.model.motion.transition.tolist()
    for move, landings in enumerate(problem.landings.tolist()):
        for state, landing in enumerate(landings):
            motion, cell = divmod(landing, cells)
            if problem.captures[landing]:
                yield f"a{move} s{state} s{caught}", [1]
                continue
            for drawn, chance in enumerate(transition[motion]):
                if chance:
                    yield f"a{move} s{state} s{drawn * cells + cell}", [chance]
        yield f"a{move} s{caught} s{caught}", [1]


def _table(
    section: str, variable: str, parents: str, entries: Iterable[tuple[str, Iterable[float]]]
) -> Iterator[str]:
    kind, table = ("Func", "ValueTable") if variable == "reward" else ("CondProb", "ProbTable")
    yield f"<{section}><{kind}><Var>{variable}</Var><Parent>{parents}</Parent>"
    yield '<Parameter type="TBL">'
    for instance, values in entries:
        numbers = " ".join(f"{value:.12g}" for value in values)
        yield f"<Entry><Instance>{instance}</Instance><{table}>{numbers}</{table}></Entry>"
    yield f"</Parameter></{kind}></{section}>"


def read_policy(path: Path, settings: Settings, folding: Folding) -> Alphas:
    """It is run as the original would run it: with exact products, and no symmetries."""
    name, vectors = f"the policy {shown(str(path))}", []
    try:
        if path.stat().st_size > MOST_POLICY_BYTES:
            raise InputError(f"{name} is over {MOST_POLICY_BYTES} bytes; give a smaller one")
        for element in _elements(path):
            if element.tag in ("Vector", "SparseVector"):
                vector, move = _vector(element, len(folding.places) + 1)
                vectors.append((folding.fold(vector), move))
                element.clear()
            elif element.tag == "Policy":
                _check_problem(name, path, element.get("model", ""), settings)
            elif element.tag == "AlphaVector":
                _check_length(name, int(element.get("vectorLength", "")), len(folding.places) + 1)
        if not vectors:
            raise ValueError("it has no vectors")
    except OSError as error:
        raise InputError(f"cannot read {name} ({error.strerror}); give another") from None
    except (ElementTree.ParseError, ValueError, IndexError, OverflowError) as error:
        raise InputError(
            f"{shown(str(path))} is damaged, or is no policy ({str(error)[:80]}); {_CURE}, "
            "or the file of `olfactory-pursuit solve`"
        ) from None
    alphas = Alphas.empty(len(vectors), len(folding.weights), np.arange(SYMMETRIES) == 0)
    for folded, move in vectors:
        alphas.append(folded, move)
    return alphas


def _elements(path: Path) -> Iterator[ElementTree.Element]:
    """The two outer elements as they begin, and the others as they end."""
    parser: Any = ElementTree.XMLPullParser(("start", "end"))
    with path.open("rb") as stream, open_text(stream) as text:
        # pomdpsol does not escape the problem's name, and an editor may have changed the encoding.
        head = text.read(10_000)
        if "<Policy" not in head or "<!" in head.partition("<Policy")[0]:
            raise ValueError("it does not begin with <Policy>")
        chunk = head[head.index("<Policy") :].replace("&", "&amp;")
        while chunk:
            parser.feed(chunk)
            for event, element in parser.read_events():
                if (event == "start") == (element.tag in ("Policy", "AlphaVector")):
                    yield element
            chunk = text.read(1 << 16)
    parser.close()


def _vector(element: ElementTree.Element, length: int) -> tuple[Floats, int]:
    if element.tag == "Vector":
        values: NDArray[np.float64] = np.array((element.text or "").split(), float)
    else:
        values = np.zeros(length)
        for entry in element:
            index, value = (entry.text or "").split()
            values[int(index)] = float(value)
    move = int(element.get("action", ""))
    if len(values) != length or not (np.abs(values) < 1e6).all() or not 0 <= move < len(MOVES):
        raise ValueError("a vector has a wrong length, value or action")
    return values[:-1].astype(np.float32), move


def _check_length(name: str, found: int, wanted: int) -> None:
    if found != wanted:
        raise InputError(
            f"{name} was made for another world: it has {found} states, not {wanted}. "
            "Check arena.width, arena.height and target.speed"
        )


def _check_problem(name: str, path: Path, model: str, settings: Settings) -> None:
    """A policy says nothing of its world but the name of the problem's file, which does."""
    # pomdpsol gives the name as it was typed. A Windows path splits at either kind of slash.
    for problem in (path.parent / PureWindowsPath(model).name, path.parent / model, Path(model)):
        try:
            if not problem.is_file():
                continue
            with problem.open("rb") as stream, open_text(stream) as text:
                found = _DESCRIPTION.search(text.read(10_000))
            facts = dict(json.loads(found[1])["world"]) if found else None
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            continue
        if facts is not None:
            return check_same_world(name, facts, settings)
    _log.warning(
        "note: %s is not beside %s, so only the number of its states is checked", shown(model), name
    )
