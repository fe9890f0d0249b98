"""From a log's time column to seconds."""

import itertools
import re
import statistics
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from ...errors import InputError, shown
from ...spreadsheet import name_and_unit

MINUTE, DAY = 60, 86400
SECONDS_IN = {
    "s": Decimal(1),
    "ms": Decimal("1e-3"),
    "us": Decimal("1e-6"),
    "ns": Decimal("1e-9"),
    "min": Decimal(60),
    "h": Decimal(3600),
    "day": Decimal(DAY),
}
_SPELLINGS = {
    "s": "s sec secs second seconds",
    "ms": "ms msec millis millisecond milliseconds",
    "us": "us μs usec micros microseconds",
    "ns": "ns nsec nsecs nanos nanosec nanoseconds",
    "min": "min mins minute minutes",
    "h": "h hr hour hours",
    "day": "d day days",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# `rostopic echo -p` writes nanoseconds, which in a simulation count from 0.
_ROSTOPIC_TIMES = ("%time", "field.header.stamp")
# The years 2001 to 2096, in seconds since 1970.
_EPOCH = (10**9, 4 * 10**9)
# The years 2000 to 2099, in a spreadsheet's days since 1900.
_SPREADSHEET_DAYS = (36526, 73051)
# Unnamed numbers this far apart are seconds. Further, and they may be an Arduino's milliseconds.
_USUAL_SECONDS = (Decimal("0.001"), 5)
_POSSIBLE_SECONDS = (Decimal("0.0005"), 3600)
# Rows may share a time that was rounded to this many seconds, or less.
_COARSEST_TICK = 10
# For dates that state none.
_LEAP_YEAR = 2024
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
    r"(?:(?P<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[- ][a-z]{3,9}[- ]\d{2,4}"
    r"|[a-z]{3,9} +\d\d?(?:,? \d{4})?)(?:T|_|,? +))?"
    r"(?:(?P<hour>\d\d?):|(?=\d\d?:\d\d[.,]))(?P<minute>\d\d?):(?P<second>\d\d?(?:[.,]\d{1,12})?)"
    r" *(?:(?P<half>[AP])\.?M\.?)?"
    r" *(?:Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<zone>\d\d):?(?P<zone_minute>\d\d)?)?(?: \d{4})?",
    re.ASCII | re.IGNORECASE,
)

# Other ways of writing a time, and how each becomes one of those above.
_RESPELLINGS = [
    (re.compile(pattern), new)
    for pattern, new in (
        (r"^(20\d\d)([01]\d)([0-3]\d)[T_ -]?(\d\d):?(\d\d):?(\d\d)", r"\1-\2-\3 \4:\5:\6"),
        (r"^(\d+[-/.]\d\d?[-/.]\d+)[T_ -](\d\d?)[-._](\d\d)[-._](\d\d)", r"\1 \2:\3:\4"),
        (r"(\d:\d\d:\d\d):(\d{3})$", r"\1.\2"),
        (r"^\d+ days?,? ", ""),  # A duration from pandas or Python, which comes round like a clock.
        (r" \([A-Za-z ]+\)| [A-Z]{1,3}[SDE]?T\b(?![+-])", ""),  # A zone's name, or a weekday's.
    )
]


def _parsed(cell: str) -> re.Match[str] | None:
    if match := _STAMP.fullmatch(cell):
        return match
    for pattern, new in _RESPELLINGS:
        cell = pattern.sub(new, cell)
    return _STAMP.fullmatch(cell)


def unit_in(heading: str) -> str | None:
    """The unit of time that a heading such as `t (s)`, `time_ms` or `millis()` names."""
    name, unit = name_and_unit(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading))
    if name in _ROSTOPIC_TIMES and not unit:
        return "ns"
    words = [*unit.split()[:1], *re.split(r"[ /.]", name)[-1:]]
    return next((_UNITS[word] for word in words if word in _UNITS), None)


def epoch_unit(number: Decimal) -> str | None:
    """The unit in which this is a time of our own days, counted from 1970."""
    units = ("s", "ms", "us", "ns")
    return next(
        (unit for unit in units if _EPOCH[0] <= number * SECONDS_IN[unit] < _EPOCH[1]), None
    )


def other_units(step: Decimal, unit: str = "") -> str:
    """The units in which rows this far apart would be a sensor's."""
    fits = [
        name
        for name, seconds in SECONDS_IN.items()
        if name != unit and _POSSIBLE_SECONDS[0] <= step * seconds <= _POSSIBLE_SECONDS[1]
    ]
    return " or ".join(fits) or "another unit"


def unit_of_counts(first: Decimal, step: Decimal, heading: str) -> tuple[str, bool]:
    """The unit of times that are plain numbers, and whether it is a guess."""
    named, epoch = unit_in(heading), epoch_unit(first)
    if named is None and epoch is None:
        if _USUAL_SECONDS[0] <= step <= _USUAL_SECONDS[1] or step == MINUTE:
            return "s", True
        if step < _USUAL_SECONDS[0] and _SPREADSHEET_DAYS[0] <= first < _SPREADSHEET_DAYS[1]:
            return "day", True
        raise InputError(
            f"{shown(heading)} goes up by {float(step):g} a row, which may be "
            f"{other_units(step)}; say which in sensor.log.time_unit"
        )
    unit = named or epoch or "s"
    if epoch and first * SECONDS_IN[unit] >= _EPOCH[1]:
        raise InputError(
            f"{shown(heading)} says {unit}, but its numbers look like {epoch} since 1970; "
            "say which in sensor.log.time_unit"
        )
    # A board's microseconds pass 10⁹ after 17 minutes.
    if named is None and step * SECONDS_IN[unit] > _POSSIBLE_SECONDS[1]:
        raise InputError(
            f"{shown(heading)} goes up by {float(step):g} a row, which may be {unit} since 1970, "
            f"or {other_units(step, unit)}; say which in sensor.log.time_unit"
        )
    return unit, False


def is_stamp(cell: str) -> bool:
    match = _parsed(cell)
    return match is not None and int(match["minute"]) < 60 and int(match["hour"] or 0) <= 24


def stamp_seconds(cells: Sequence[str]) -> list[Decimal]:
    """Times of day, with or without dates, as seconds from an arbitrary start."""
    matches = (match for match in map(_parsed, cells) if match)
    days = _day_numbers({match["date"] for match in matches} - {None})
    times: list[Decimal] = []
    for match in filter(None, map(_parsed, cells)):
        hour = int(match["hour"] or 0)
        if match["half"]:
            hour = hour % 12 + (12 if match["half"] in "Pp" else 0)
        zone = int(match["zone"] or 0) * 60 + int(match["zone_minute"] or 0)
        minutes = hour * 60 + int(match["minute"]) - (-zone if match["sign"] == "-" else zone)
        time = minutes * 60 + Decimal(match["second"].replace(",", "."))
        if match["date"]:
            time += days[match["date"]] * DAY
        elif times:  # The clock comes round at midnight, or on the hour if it shows none.
            cycle = DAY if match["hour"] else 3600
            time += round((times[-1] - time) / cycle) * cycle
        times.append(time)
    return times


def _day_numbers(dates: set[str]) -> dict[str, int]:
    """Of the orders that make dates of them all, the one in which the log's days are in a row."""
    candidates = []
    for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):
        try:
            days = {text: _day(text, order) for text in dates}
        except ValueError:
            continue
        first = min(days.values(), default=0)
        candidates.append({text: day - first for text, day in days.items()})
    if not candidates:
        raise InputError(
            f"the dates, such as {shown(max(dates))}, are not all real; write them as 2024-01-31"
        )
    closest = min(candidates, key=lambda days: max(days.values(), default=0))
    if max(closest.values(), default=0) >= len(dates) and any(c != closest for c in candidates):
        raise InputError(
            f"the date {shown(max(dates))} may have its day or its month first; "
            "write the dates as 2024-01-31"
        )
    return closest


def _day(text: str, order: tuple[int, int, int]) -> int:
    parts = [int(part) for part in re.findall(r"\d+", text)]
    if name := re.search("[a-z]{3}", text.lower()):
        (day, year), month = [*parts, _LEAP_YEAR][:2], _MONTHS.index(name[0]) + 1
    else:
        year, month, day = (parts[place] for place in order)
    return date(year + 2000 if year < 100 else year, month, day).toordinal()


def spread(times: Sequence[float]) -> list[float]:
    """Space out the rows that share a time, as those of a 5 Hz log in whole seconds do."""
    ticks = [(time, len(list(rows))) for time, rows in itertools.groupby(times)]
    if len(ticks) == len(times):
        return list(times)
    steps = [later[0] - earlier[0] for earlier, later in itertools.pairwise(ticks)]
    usual = statistics.median_low(steps) if steps else float("inf")
    if usual > _COARSEST_TICK and 2 * len(ticks) <= len(times):
        raise InputError(
            "many rows share each time, so the times were rounded; save them with all their "
            "digits, or give the rows per second in sensor.log.rate"
        )
    return [
        time + min(step, usual) * row / count
        for (time, count), step in zip(ticks, [*steps, usual], strict=True)
        for row in range(count)
    ]
