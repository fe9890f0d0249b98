"""The settings of the policy."""

from dataclasses import dataclass

from .fields import setting
from .kinds import AUTO, FilePath, Number, NumberOrAuto
from .policy_names import PolicyName


@dataclass(frozen=True)
class PolicySettings:
    name: str = setting("hybrid", PolicyName(), "", "How the next move is chosen.")
    weight: float | str = setting(
        AUTO,
        NumberOrAuto(Number(0, 1)),
        "",
        "The hybrid's w: 0 is Infotaxis and 1 is greedy. auto goes by the arena and the target.",
    )
    discount: float = setting(0.95, Number(0.5, 0.999), "", "Discount γ of the Q-table.")
    turn_probability: float = setting(
        0.05, Number(0, 1), "", "The random walk's α: the chance per step of a new draw."
    )
    file: str = setting(
        "",
        FilePath(),
        "",
        "For best: what `train` wrote. For pomdp: what `solve` wrote, or a .policy file of SARSOP.",
    )
