"""A building's floor, from a Nav2 map to the cells that the robot can reach."""

from .floor_plan import floor_pixels, floor_plan, receive
from .occupancy import OccupancyMap
from .plan import FloorPlan

__all__ = ["FloorPlan", "OccupancyMap", "floor_pixels", "floor_plan", "receive"]
