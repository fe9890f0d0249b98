"""Brings the robot's drivers into a node."""
