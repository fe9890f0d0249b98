"""Refuses a world's bad files before any work begins. With none, this imports nothing heavy."""

from pathlib import Path

from .settings import Settings


def check_map(settings: Settings) -> str | None:
    """Returns a digest of the cells that the map comes to."""
    if not settings.arena.map:
        return None
    from .model.maps import floor_plan

    return floor_plan(settings).digest


def check_plume(settings: Settings) -> str | None:
    """For a simulation. Returns a digest of the file that the plume is made of."""
    if settings.odor.is_modelled:
        return None
    from .simulation.gas_world import GasWorld

    return GasWorld(settings).plume.digest


def check_policy(settings: Settings) -> Path | None:
    """Returns the file that the policy is made of."""
    if settings.policy.name == "best":
        from .policies.learned.catalogue import policy_path

        return policy_path(settings.assumed())
    if settings.policy.name == "pomdp":
        from .policies.pomdp.policy import stored_policy

        stored_policy(settings.assumed())
        return Path(settings.policy.file)
    return None
