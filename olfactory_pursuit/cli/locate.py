"""Find the source from a log or a ROS bag of readings and places."""

import argparse
import dataclasses
import logging
import math
import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError, shown
from ..files import writing
from ..settings import Settings, load_world
from .common import Report, overrides
from .progress import progress_bar
from .survey_flags import add_survey_arguments, survey_layout

if TYPE_CHECKING:
    from ..locating.finding import Finding
    from ..sensing.logs.survey import Survey

_FOR_BAGS_TOO = ("place", "places", "origin", "no_wind")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("log", metavar="LOG", help="a table with time, place and reading, or a ROS 1 or ROS 2 bag")
    add("--config", metavar="WORLD", required=True, help="such as methane_site, or a robot's file")
    add("--belief", metavar="FILE", help="save the belief in an .npz file")
    add("--plot", metavar="FILE", help="draw it in a .png, .svg or .pdf file")
    add_survey_arguments(parser)
    add = parser.add_argument_group("bags", "Both may be repeated.").add_argument
    add("--topic", metavar="NAME", action="append", help="of readings (default: sensor.topic)")
    add("--namespace", metavar="NAME", action="append", help="of a robot (default: the only one)")


def run(arguments: argparse.Namespace) -> Report:
    from ..study.plots.figures import figure_path

    log, given = Path(os.path.expanduser(arguments.log)), overrides(arguments)
    settings = load_world(arguments.config, given | {"sensor.log.file": arguments.log})
    plot = None if arguments.plot is None else figure_path(arguments.plot)
    belief = None if arguments.belief is None else _belief_path(arguments.belief)
    survey, is_bag = _read(log, settings, arguments)

    from ..locating.picture import plot_finding
    from ..locating.replay import locate

    with progress_bar(len(survey.seconds), "readings") as bar:
        finding = locate(survey, settings, is_bag=is_bag, fixed=given, advance=bar.advance)
    for note in dict.fromkeys(finding.notes):
        logging.getLogger(__name__).warning("note: %s", note)
    facts, lines = _facts(finding), _lines(finding)
    if belief is not None:
        finding.save(belief)
        facts["belief"] = str(belief)
        lines.append(f"The belief is in {belief}")
    if plot is not None:
        plot_finding(finding, _verdict(finding, in_degrees=False), plot)
        facts["plot"] = str(plot)
        lines.append(f"The figure is in {plot}")
    return Report(facts, "\n".join(lines))


def _belief_path(name: str) -> Path:
    """Check before the work that the belief can be saved after it."""
    path = Path(os.path.expanduser(name))
    if path.suffix.lower() != ".npz" or os.path.isdir(path):
        raise InputError(f"--belief takes a file name that ends in .npz, not {shown(name)}")
    with writing(path):
        tempfile.TemporaryFile(dir=path.parent).close()
    return path


def _read(log: Path, settings: Settings, arguments: argparse.Namespace) -> tuple["Survey", bool]:
    """The survey, and whether it is a bag's."""
    from ..locating.bags.bag import is_bag
    from ..sensing.logs.survey import read_survey

    layout, topics, spaces = survey_layout(arguments), arguments.topic, arguments.namespace
    with progress_bar(100, "% read") as bar:
        done = 0

        def progress(share: float) -> None:
            nonlocal done
            bar.advance(max(round(100 * share) - done, 0))
            done = max(round(100 * share), done)

        if not is_bag(log):
            if topics or spaces:
                raise InputError("--topic and --namespace are for bags; for a table, see --column")
            return read_survey(settings.sensor, layout, progress), False
        for field in dataclasses.fields(layout):
            if field.name not in _FOR_BAGS_TOO and getattr(arguments, field.name):
                raise InputError(
                    f"--{field.name.replace('_', '-')} is for tables; a bag is read by --topic and "
                    "the sensor.*, pose.* and wind.* settings"
                )
        from ..locating.bags.reader import read_bag

        return read_bag(log, settings, layout, topics or (), spaces or (), progress), True


def _facts(finding: "Finding") -> dict[str, object]:
    survey, (x, y) = finding.survey, finding.estimate.position
    facts: dict[str, object] = {
        "x": round(x, 6),
        "y": round(y, 6),
        "confidence": finding.estimate.confidence,
        "radius": finding.radius,
        "area_90": round(finding.area, 9),
        "samples": len(finding.samples),
        "detections": finding.detections,
        "readings": len(survey.seconds) - finding.outside,
        "missing": survey.missing,
        "outside": finding.outside,
        "sensors": len(survey.sensors),
        "duration": float(survey.seconds[-1]),
        "warning": finding.warning or None,
    }
    if survey.projection is not None:
        facts["latitude"], facts["longitude"] = map(float, survey.projection.to_degrees(x, y))
        facts["origin"] = [survey.projection.latitude, survey.projection.longitude]
    if finding.track:
        facts["track"] = [fix._asdict() for fix in finding.track]
    return facts


def _lines(finding: "Finding") -> list[str]:
    survey, floor = finding.survey, finding.arena.floor.sum() * finding.arena.cell**2
    sensors = f"{len(survey.sensors)} sensors" if survey.sensors[1:] else "one sensor"
    gaps = f", and {survey.missing} without a number or a place" if survey.missing else ""
    lines = [
        f"{len(survey.seconds)} readings of {sensors} in {survey.seconds[-1]:.0f} s{gaps}",
        f"{finding.detections} of {len(finding.samples)} samples had gas. "
        f"A detection is {finding.rule}",
        _verdict(finding, in_degrees=True),
        f"90% of the belief lies in {_figure(finding.area)} m², of {_figure(floor)} m² in all",
    ]
    return lines + [f"Warning: {finding.warning}"] * bool(finding.warning)


def _verdict(finding: "Finding", in_degrees: bool) -> str:
    if not finding.detections:
        return "No source was found"
    (x, y), projection = finding.estimate.position, finding.survey.projection
    digits = max(math.ceil(-math.log10(finding.arena.cell)) + 1, 0)
    place = f"x = {x:.{digits}f} m, y = {y:.{digits}f} m"
    if projection is not None and in_degrees:
        place += " (latitude {:.6f}, longitude {:.6f})".format(*projection.to_degrees(x, y))
    subject = "At the end the target" if finding.track else "The source"
    chance = min(round(100 * finding.estimate.confidence), 99)  # No model is that right.
    within = f"within {finding.radius:.3g} m" if finding.radius else "in that cell"
    return f"{subject} is most likely near {place}: {chance}% that it is {within}"


def _figure(area: float) -> str:
    return f"{area:,.0f}" if area >= 100 else f"{area:.3g}"
