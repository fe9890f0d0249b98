"""What the sensor really meets. `settings/odor.py` names the kinds."""

from typing import Any

from ...model import PursuitModel
from ...settings import Settings
from ...settings.odor import PLUMES
from ...settings.parts import load_part

Plume = Any


def make_plume(model: PursuitModel, settings: Settings) -> Plume:
    return load_part(PLUMES[settings.odor.plume]).build(model, settings)
