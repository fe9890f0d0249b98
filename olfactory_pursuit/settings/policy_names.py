"""The names of the policies: our own, and those that other packages add as entry points."""

import re
from typing import TYPE_CHECKING

from ..errors import InputError, shown

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

POLICIES = {
    "hybrid": "policies.hybrid:Hybrid",
    "best": "policies.best:Best",
    "infotaxis": "policies.infotaxis:Infotaxis",
    "greedy": "policies.greedy:Greedy",
    "random": "policies.random_walk:RandomWalk",
    "space_aware": "policies.space_aware:SpaceAware",
    "pomdp": "policies.pomdp.policy:Pomdp",
    "coverage": "policies.coverage:Coverage",
    "surge_cast": "policies.surge_cast:SurgeCast",
    "seek": "policies.seek:Seek",
}
POLICY_NAMES = tuple(POLICIES)
ENTRY_POINT_GROUP = "olfactory_pursuit.policies"


class PolicyName:
    """Any name is read, so that stored results open where their plug-in is not installed."""

    allowed = f"one of {', '.join(POLICY_NAMES)}, or the name of a plug-in"

    def parse(self, raw: object) -> str | None:
        word = raw.strip().lower() if isinstance(raw, str) else ""
        return word if re.fullmatch(r"[a-z_][\w.-]{0,99}", word, re.ASCII) else None


def check_installed(name: str) -> None:
    if name not in POLICIES:
        find_plugin(name)


def find_plugin(name: str) -> "EntryPoint":
    from importlib.metadata import entry_points

    installed = entry_points(group=ENTRY_POINT_GROUP)
    found = {each.value: each for each in installed if each.name.lower() == name}
    if len(found) > 1:
        raise InputError(
            f"the policy {name} is both {' and '.join(map(shown, found))}; uninstall or rename one"
        )
    if not found:
        names = dict.fromkeys([*POLICY_NAMES, *sorted(each.name.lower() for each in installed)])
        raise InputError(
            f"policy.name must be one of {', '.join(names)}, not {shown(name)}; "
            "if that is a plug-in, install its package"
        )
    return found.popitem()[1]
