"""Fit the odor's length scale and rate to a CSV log of detections at known distances."""

import argparse
from typing import TYPE_CHECKING

from ..settings import load_world, settings_from
from .common import Report, overrides

if TYPE_CHECKING:
    from ..study.calibration import Estimate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", metavar="LOG", help="a CSV file with a row for each step")
    parser.add_argument(
        "--distance", default="distance", metavar="NAME", help="the heading of the distances"
    )
    parser.add_argument(
        "--detected", default="detected", metavar="NAME", help="the heading of the 1s and 0s"
    )
    parser.add_argument(
        "--config", metavar="FILE", help="take step_period, arena.cell and odor.* from this world"
    )


def run(arguments: argparse.Namespace) -> Report:
    values = overrides(arguments)
    values |= {"sensor.log.file": arguments.log, "sensor.log.column": arguments.distance}
    config = arguments.config
    settings = (settings_from(values) if config is None else load_world(config, values)).assumed()

    import numpy as np

    from ..sensing.logs.detections import read_detections
    from ..study.calibration import calibrate

    distances, detected = read_detections(settings.sensor.log, arguments.detected)
    length, rate = calibrate(np.array(distances), np.array(detected), settings)
    facts = {
        "samples": len(detected),
        "detections": sum(detected),
        "length_scale": length.value,
        "length_scale_interval": length[1:],
        "rate": rate.value,
        "rate_interval": rate[1:],
    }
    lines = [
        f"{sum(detected)} detections in {len(detected)} samples, for a step_period of "
        f"{settings.step_period:g} s and an arena.cell of {settings.arena.cell:g} m",
        _line("odor.length_scale", length, "m"),
        _line("odor.rate", rate, "1/s"),
    ]
    if None in (*length, *rate):
        lines.append(
            "The log leaves an interval open; record more, over a wider range of distances"
        )
    return Report(facts, "\n".join(lines))


def _line(key: str, estimate: "Estimate", unit: str) -> str:
    low, high = ("any" if end is None else f"{end:.3g}" for end in estimate[1:])
    return f"{key}: {estimate.value:.3g}  # {unit}, 95% interval from {low} to {high}"
