"""Find the whiffs in a sensor's log, with the robot's own detector."""

import argparse
import dataclasses
import logging

from ..settings import load_world, settings_from
from ..settings.sensor import SensorSettings, check_sensor
from .common import Report, overrides

_MOST_LISTED = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "log", metavar="LOG", help="a table, a workbook, or a saved copy of a serial port"
    )
    parser.add_argument(
        "--column", metavar="NAME", help="the readings' heading or label, or their number from 1"
    )
    parser.add_argument("--config", metavar="FILE", help="take the settings from this world file")
    parser.add_argument("--plot", metavar="FILE", help="draw it in a .png, .svg or .pdf file")


def run(arguments: argparse.Namespace) -> Report:
    from ..sensing.detectors import describe, make_detector, resolved
    from ..sensing.logs import read_log
    from ..sensing.polarity import judge_polarity
    from ..study.plots.figures import figure_path
    from ..study.plots.log_plot import plot_log, spells

    sensor = _sensor(arguments)
    path = None if arguments.plot is None else figure_path(arguments.plot)
    log = read_log(sensor.log)
    on_robot = resolved(sensor).detector
    polarity = judge_polarity(log.heading, log.values, sensor.polarity)
    sensor = resolved(dataclasses.replace(sensor, polarity=polarity.direction), from_device=True)
    for note in log.notes if polarity.is_sure else (*log.notes, polarity):
        logging.getLogger(__name__).warning("note: %s", note)
    if arguments.config is not None and on_robot != sensor.detector:
        logging.getLogger(__name__).warning(
            "note: on a Float topic, auto means threshold; set sensor.detector to onset to get "
            "this result on the robot"
        )
    verdicts = list(map(make_detector(sensor).add, log.seconds, log.values))
    judged = [time for time, seen in zip(log.seconds, verdicts, strict=True) if seen is not None]
    if not judged:
        logging.getLogger(__name__).warning(
            "note: the log ends before the detector is ready; record more, or shorten "
            "sensor.warm_up or sensor.onset.calibration"
        )
    onsets = [round(start, 6) for start, _ in spells(log.seconds, verdicts, True)]
    rule = f"A detection is {describe(sensor)}"
    facts: dict[str, object] = {
        "samples": len(verdicts),
        "onsets": onsets,
        "column": log.heading,
        "missing": log.missing,
        "duration": log.seconds[-1],
        "ready": judged[0] if judged else None,
        "detected_fraction": verdicts.count(True) / len(judged) if judged else None,
        "detector": sensor.detector,
        "polarity": sensor.polarity,
        "polarity_reason": polarity.reason,
        "polarity_is_sure": polarity.is_sure,
    }
    gaps = f", and {log.missing} rows without one" if log.missing else ""
    listed = ", ".join(f"{time:.1f}" for time in onsets[:_MOST_LISTED])
    more = ", … (--json has all)" if onsets[_MOST_LISTED:] else ""
    lines = [
        f"{log.heading}: {len(verdicts)} readings in {log.seconds[-1]:.1f} s{gaps}",
        *([str(polarity).capitalize()] if polarity.is_sure else []),
        f"{rule}, judged from {judged[0]:.1f} s on" if judged else "No reading was judged",
        f"Onsets: {len(onsets)}" + (f", at {listed} s{more}" if onsets else ""),
    ]
    if path is not None:
        plot_log(log.seconds, log.values, verdicts, log.heading, rule, path)
        facts["plot"] = str(path)
        lines.append(f"The figure is in {path}")
    return Report(facts, "\n".join(lines))


def _sensor(arguments: argparse.Namespace) -> SensorSettings:
    values = overrides(arguments) | {"sensor.log.file": arguments.log}
    if arguments.column is not None:
        values["sensor.log.column"] = arguments.column
    config = arguments.config
    sensor = (settings_from(values) if config is None else load_world(config, values)).sensor
    check_sensor(sensor)  # Whatever the source, the settings of a log are in use here.
    return dataclasses.replace(sensor, log=dataclasses.replace(sensor.log, column=sensor.column))
