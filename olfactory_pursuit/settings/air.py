"""The settings of what the robot assumes about the air."""

from dataclasses import dataclass

from .fields import setting
from .kinds import Choice

TRACKERS = {
    "paper": "belief.paper_tracker:PaperTracker",
}


@dataclass(frozen=True)
class AirSettings:
    model: str = setting(
        "paper",
        Choice(tuple(TRACKERS)),
        "",
        "paper goes by the odor.* settings, in a wind that is the same everywhere.",
    )
