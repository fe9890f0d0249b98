"""The settings of what the robot assumes about the air."""

from dataclasses import dataclass

from .fields import setting
from .kinds import Choice, FilePath, Number

TRACKERS = {
    "paper": "belief.paper_tracker:PaperTracker",
    "field": "belief.air.tracker:FieldTracker",
    "open": "belief.open_air.tracker:OpenAirTracker",
}


@dataclass(frozen=True)
class AirSettings:
    model: str = setting(
        "paper",
        Choice(tuple(TRACKERS)),
        "",
        "paper goes by the odor.* settings, in a wind that is the same everywhere. field is for "
        "real air indoors, and open is for open ground in a wind that swings. Those two need no "
        "odor.* settings.",
    )
    file: str = setting(
        "",
        FilePath(),
        "",
        "For field: the wind, as .npz or as ParaView's CSV. Empty leaves it to the anemometer.",
    )
    height: float = setting(
        0.3, Number(-1e4, 1e4), "m", "The z at which a three-dimensional air.file is cut."
    )
