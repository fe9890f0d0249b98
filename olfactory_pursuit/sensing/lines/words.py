"""The words that sketches print round their numbers, and what they say of them."""

import functools
import re

from ...spreadsheet import name_and_unit

# Sketches add these to a reading, most of them just when there is gas.
_ALARMS = (
    r"alarms?|alert|warn(?:ing)?|danger(?:ous)?|caution|attention|critical|emergency|hazard(?:ous)?"
    r"|detect(?:ed|ion)|present|leak(?:age|ing)?|exceed(?:ed|s)|above|over|high|elevated|too|very"
    r"|unsafe|bad|poor|polluted|drunk|achtung|warnung|alarme|alarma|alerta|alerte|peligro|bahaya"
    r"|ok|okay|normal|clean|clear|fresh|safe|good|low|moderate|medium|below|under|within|no"
)
_REMARK = re.compile(rf"\b(?:{_ALARMS})\b|!")
_GASES = re.compile(r"\b(?:gas|smoke|fire|alcohol|odou?r|lpg|methane|fumes?|air)\b")
# A number among these is a count, a code or a time.
_PROGRESS = re.compile(
    r"\b(?:calibrat(?:ing|ion|e)|warm\w*|(?:pre-?)?heating|preheat|init\w*|wait\w*|countdown"
    r"|remaining|retry\w*|attempts?|(?:re)?connect\w*|(?:re)?boot\w*|(?:re)?start\w*|reset\w*"
    r"|stabili[sz]\w*|conditioning|err|errors?|fail\w*|timeout|found|version|baud|battery|wifi)\b"
)
# A number after these is a level that readings are compared with, or a summary of them.
_SETTINGS = re.compile(
    r"\b(?:baselines?|thresholds?|limits?|offsets?|setpoint|set|defaults?|config\w*|min|max"
    r"|minimum|maximum|peak|average|avg|mean|total|count|range|interval|calibration)\b"
)
_COUNTED = re.compile(r"^(reading|sample|measurement|messung|lectura|mesure) (?:#|no\.? )?\d+$")
_COMPARED = re.compile(r"\b(?:exceed\w*|above|over|reached|crossed|below|under|within|detected)\b")


@functools.lru_cache(maxsize=4096)
def name_of(label: str) -> str:
    """A label in the form in which labels are compared."""
    return name_and_unit(label.strip("\"' :="))[0]


def uncounted(name: str) -> str:
    """`Reading 12` and `Reading 13` are lines of one kind, unlike `Sensor 1` and `Sensor 2`."""
    return _COUNTED.sub(r"\1", name)


@functools.lru_cache(maxsize=4096)
def is_status(words: str) -> bool:
    """Whether a number among these words is something other than a reading."""
    return tells_of_progress(words) or tells_of_a_setting(words)


def tells_of_progress(words: str) -> bool:
    return bool(_PROGRESS.search(words.lower()) and not _COMPARED.search(words.lower()))


@functools.lru_cache(maxsize=4096)
def tells_of_a_setting(words: str) -> bool:
    return bool(_SETTINGS.search(words.lower()) and not _COMPARED.search(words.lower()))


@functools.lru_cache(maxsize=4096)
def is_remark(words: str) -> bool:
    """Whether these words beside a number say what the sketch makes of that reading."""
    lower = words.lower()
    shouts = re.search(r"(?<![A-Z\d])[A-Z]{4,}\b(?!\d)|\*|<-|<<", words)
    return bool(shouts or _REMARK.search(lower) or _GASES.search(lower)) and not is_status(words)


@functools.lru_cache(maxsize=4096)
def is_alarmed(label: str, usual: str) -> bool:
    """Whether a label is the `usual` name as it is printed in gas.

    For `gas` those are `ALARM gas` and `Gas detected`, but not `raw gas` or `gas threshold`.
    """
    name = name_of(label)
    if is_status(name.replace(usual, " ") if usual else name):
        return False
    if not usual:
        return bool(_REMARK.search(name)) or name == "smoke"
    calm, usual_calm = (_REMARK.sub("", each).split() for each in (name, usual))
    if calm == usual_calm:
        return True
    if name.endswith(" " + usual):
        return bool(_REMARK.search(name.removesuffix(usual)))
    # `Smoke detected: 412` among lines of `Value: 300`.
    return bool(_REMARK.search(name)) and all(map(_GASES.fullmatch, calm)) and bool(calm)


@functools.lru_cache(maxsize=4096)
def mentions(words: str, name: str) -> bool:
    """Whether `name` is among the words, as `CO2` is in `The level of CO2` and not in `eCO2`."""
    spaced = " ".join(words.casefold().replace("_", " ").split())
    rest, count = re.subn(rf"(?<!\w){re.escape(name)}(?!\w)", " ", spaced)
    return count > 0 and not tells_of_progress(rest)
