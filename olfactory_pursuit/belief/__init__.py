"""The Bayes filter over the target's position and velocity.

equations.py      the filter in plain NumPy: read this first
kernels/          the same, compiled
bayes_filter.py   starts and steps a belief with those kernels
tracker.py        the robot's belief stage, with a subclass for each `air.model`
"""
