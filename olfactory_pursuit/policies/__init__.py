"""The policies, which choose the robot's next move. `settings/policy_names.py` names them.

One is written either as a plug-in is, in Python and on a `Situation`, or as a compiled `Policy`.
`planner.py` runs both kinds.
"""

from ..model import PursuitModel
from ..settings import Settings
from ..settings.declaration import with_values
from ..settings.parts import load_part
from ..settings.policy_names import POLICIES
from .policy import Policy

__all__ = ["Policy", "as_played", "is_compiled", "make_policy"]


def as_played(settings: Settings) -> Settings:
    """In real air, `best` is the policy `seek`."""
    is_seek = settings.policy.name == "best" and settings.air.model == "field"
    return with_values(settings, {"policy.name": "seek"}) if is_seek else settings


def is_compiled(name: str) -> bool:
    return name in POLICIES and hasattr(load_part(POLICIES[name]), "build")


def make_policy(model: PursuitModel, settings: Settings) -> Policy:
    """The compiled policy that the settings name. This may compute a Q-table."""
    policy: Policy = load_part(POLICIES[settings.policy.name]).build(model, settings.assumed())
    return policy
