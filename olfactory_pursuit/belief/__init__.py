"""The Bayes filter over the target's position and velocity."""

from .bayes_filter import BayesFilter
from .kernels.state import Belief

__all__ = ["BayesFilter", "Belief"]
