"""Reads the command line, runs a subcommand, and prints its report or its one-line error."""

import argparse
import json
import logging
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from .. import __version__
from ..errors import InputError, PursuitError
from ..output import tolerate_any_encoding
from . import (
    calibrate,
    detect,
    doctor,
    evaluate,
    export,
    locate,
    map,
    plot,
    precompute,
    record,
    reproduce,
    settings,
    sim,
    solve,
    sweep,
    train,
    tune,
)
from .common import Report

PROGRAM = "olfactory-pursuit"
INTERRUPTED = 130
_COMMANDS = (
    sim,
    locate,
    evaluate,
    sweep,
    plot,
    reproduce,
    tune,
    train,
    solve,
    export,
    precompute,
    record,
    detect,
    calibrate,
    doctor,
    map,
    settings,
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog=PROGRAM, description="Catch a moving odor source.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(command)
        command.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="KEY=VALUE",
            help="change a setting; may be repeated",
        )
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.set_defaults(run=module.run)
    return parser


def _last_words(line: str) -> None:
    logging.disable()  # Dask's threads go on complaining of what has just been explained.
    print(f"{PROGRAM}: {line}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    # SIGTERM gets the same orderly end as Ctrl-C, which a shell's `&` may have switched off.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    tolerate_any_encoding()
    logging.basicConfig(format="%(message)s")
    logging.getLogger("olfactory_pursuit").setLevel(logging.INFO)
    try:
        arguments = _parser().parse_args(argv)
        report: Report = arguments.run(arguments)
        print(json.dumps(report.facts) if arguments.json else report.text, flush=True)
        return report.exit_code
    except PursuitError as error:
        _last_words(" ".join(str(error).splitlines()))
        return error.exit_code
    except KeyboardInterrupt as interruption:
        _last_words("; ".join(["interrupted", *interruption.args]))
        return INTERRUPTED
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
