"""The flags that say what the columns of a survey's log are."""

import argparse
import dataclasses
import math

from ..errors import InputError, shown
from ..sensing.logs.layout import WIND_CONVENTIONS, Layout
from ..sensing.units import METRES_IN, METRES_PER_SECOND_IN, PPM_IN

_COLUMNS = {
    "column": "the readings",
    "time": "the times",
    "sensor": "the sensors' names",
    "x": "x",
    "y": "y",
    "latitude": "the latitude, in degrees",
    "longitude": "the longitude, in degrees",
    "wind-x": "the air's speed along x",
    "wind-y": "the air's speed along y",
    "wind-speed": "the wind's speed",
    "wind-direction": "the wind's direction",
}


def add_survey_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "columns", "Found by name and unit. Give a heading, or a number from 1, where that fails."
    ).add_argument
    for flag, meaning in _COLUMNS.items():
        add(f"--{flag}", metavar="NAME", help=meaning)
    add = parser.add_argument_group("places, wind and units").add_argument
    add("--places", metavar="FILE", help="a table of fixed sensors: sensor, x, y")
    add("--place", metavar="NAME=X,Y", action="append", help="one fixed sensor, in metres")
    add("--origin", metavar="LAT,LON", help="where x = y = 0 is (default: the mean place)")
    add("--length-unit", choices=list(METRES_IN), help="of x and y (default: the heading's, or m)")
    add("--wind-unit", choices=list(METRES_PER_SECOND_IN), help="(default: the heading's, or m/s)")
    add(
        "--wind-convention",
        choices=WIND_CONVENTIONS,
        help="the direction is where the wind comes from (default) or goes to, clockwise from "
        "north; with -x, anticlockwise from +x",
    )
    add("--no-wind", action="store_true", help="leave the log's wind out")
    add("--unit", choices=list(PPM_IN), help="what ppm and ppb are turned into (default: ppm)")


def survey_layout(arguments: argparse.Namespace) -> Layout:
    given = {
        field.name: value
        for field in dataclasses.fields(Layout)
        if (value := getattr(arguments, field.name))
    }
    if "origin" in given:
        given["origin"] = latitude, longitude = _pair(given["origin"], "--origin 40.596,-105.14")
        if abs(latitude) >= 90 or abs(longitude) > 360:
            raise InputError("--origin is not on Earth; give the latitude first, in degrees")
    given["place"] = tuple(map(_place, given.get("place", ())))
    return Layout(**given)


def _place(text: str) -> tuple[str, float, float]:
    name, _, numbers = text.rpartition("=")
    return (name.strip(), *_pair(numbers, "--place north=2.5,4"))


def _pair(text: str, example: str) -> tuple[float, float]:
    try:
        first, second = map(float, text.strip("()[] ").split(","))
    except ValueError:
        first = second = math.nan
    if not math.isfinite(first + second):
        raise InputError(f"{shown(text)} is not two numbers; write them as in {example}")
    return first, second
