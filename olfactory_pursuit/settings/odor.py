"""The settings of the odor: what the simulator plays, and what the paper's filter assumes."""

from dataclasses import dataclass

from .fields import setting
from .kinds import Choice, FilePath, Integer, Number, Numbers

MAX_LEVELS = 16
# simulation/plumes/__init__.py says what each of the two kinds has to do.
GAS_PLUMES = {
    "recorded": "simulation.plumes.recorded:RecordedPlume",
    "filaments": "simulation.plumes.filaments:FilamentPlume",
}
COUNTED_PLUMES = {
    "steady": "simulation.plumes.steady:SteadyPlume",
    "tracers": "simulation.plumes.tracers:TracerPlume",
    "puffs": "simulation.plumes.tracers:Puffs",
}


@dataclass(frozen=True)
class OdorSettings:
    plume: str = setting(
        "steady",
        Choice((*COUNTED_PLUMES, *GAS_PLUMES)),
        "",
        "What the simulator plays: the robot's own model (steady), particles from the start of the "
        "search (tracers) or from before it (puffs), a file (recorded), or gas in a building's "
        "airflow (filaments).",
    )
    file: str = setting(
        "",
        FilePath(),
        "",
        "The .npz file of a recorded plume. With filaments, a file whose wind carries them.",
    )
    likelihood: str = setting(
        "smoluchowski",
        Choice(("smoluchowski", "cell", "disc", "sphere")),
        "",
        "What the sensor picks up: all that reaches it during a step (smoluchowski), or all that "
        "lies in its cell, or in a disc round it. sphere is smoluchowski for odor that spreads in "
        "three dimensions.",
    )
    levels: int = setting(
        2,
        Integer(2, MAX_LEVELS),
        "",
        "How many values a sample takes. 2 is odor or none, and 3 is none, weak or strong.",
    )
    length_scale: float = setting(
        3.0,
        Number(1e-4, 1e6),
        "m",
        "How far the odor carries in still air, λ. More than half a cell.",
    )
    rate: float = setting(
        1.0, Number(1e-9, 1e9), "1/s", "How many particles of odor the target gives off, R."
    )
    lifetime: float = setting(
        0.3,
        Number(1e-6, 1e6),
        "s",
        "How long a particle lasts, τd, and so how far the wind takes it. In still air with "
        "smoluchowski, the robot's model does not depend on it.",
    )
    wind: tuple[float, float] = setting(
        (0.0, 0.0), Numbers(2, Number(-100, 100)), "m/s", "The way the air moves, as [x, y]."
    )
    meander: float = setting(
        0.0,
        Number(0, 100),
        "m/s",
        "How strong the gusts are: their standard deviation along each axis.",
    )
    meander_time: float = setting(10.0, Number(1e-3, 1e6), "s", "How long a gust lasts.")
    false_positive: float = setting(
        0.0, Number(0, 0.99), "", "The chance that a sample without odor is a detection."
    )
    false_negative: float = setting(
        0.0, Number(0, 0.99), "", "The chance that a sample with odor is none."
    )

    @property
    def is_modelled(self) -> bool:
        """Whether the simulator's plume gives counts by these settings, and not concentrations."""
        return self.plume in COUNTED_PLUMES

    @property
    def has_tracers(self) -> bool:
        return ".tracers:" in COUNTED_PLUMES.get(self.plume, "")

    @property
    def has_own_source(self) -> bool:
        """Then the target's motion is only what the robot assumes."""
        return self.plume == "recorded"
