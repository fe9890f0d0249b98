"""Closes the loop round a `Searcher`. Put your own sensor and base in place of these."""

import math
import random

from olfactory_pursuit import Searcher, load_world

searcher = Searcher(load_world("stationary"))
robot, source = (0.0, 0.0), (6.0, -4.0)
for time in range(1000):
    reading = float(random.random() < math.exp(-math.dist(robot, source) / 3))  # your sensor
    searcher.observe(time, robot, reading)
    robot = searcher.plan()  # drive there
    if math.dist(robot, source) < 0.5:
        break
print(f"at {robot} after {time + 1} steps")
