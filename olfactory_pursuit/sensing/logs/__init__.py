"""A sensor's log, as people save it."""

from .log import Log, read_log

__all__ = ["Log", "read_log"]
