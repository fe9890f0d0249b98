"""The tutorial, run as its reader runs it."""

import importlib.util
import math
import subprocess
import sys

import pytest
from nav_msgs.msg import GridCells

from olfactory_pursuit.nodes.messages import qos

from ..support import ROOT, assert_refused, run

COMMAND = [sys.executable, ROOT / "examples" / "irsim" / "run.py"]
BOX, BEHIND_THE_BOX = (0.95, -0.1), ("1.8", "-0.1")
# The test is short, because the robot searches only the floor round the box.
ROUND_THE_BOX = ("--set", "arena.width=9", "--set", "arena.height=7", "--set", "arena.x=0.9")


# ir-sim has no rosdep key, so `colcon test` may be without it.
@pytest.mark.skipif(not importlib.util.find_spec("irsim"), reason="this needs ir-sim")
def test_the_nodes_go_round_furniture_that_only_the_lidar_has_told_them_of(bench, tmp_path):
    blocked = bench.listen(GridCells, "/irsim/arena/blocked", qos.LATCHED)
    words = [*COMMAND, "--source", *BEHIND_THE_BOX, *ROUND_THE_BOX, "--speed", "6"]
    with (tmp_path / "log").open("w") as log:
        tutorial = subprocess.Popen(words, stdout=log, stderr=log)
    try:
        bench.until(lambda: tutorial.poll() is not None)
    finally:
        tutorial.kill()
    said = bench.log("log")
    assert tutorial.wait() == 0 and "found the source" in said and "Traceback" not in said, said
    cells = {(cell.x, cell.y) for message in blocked for cell in message.cells}
    assert any(math.dist(cell, BOX) < 0.4 for cell in cells)
    assert (0, 0) not in cells


def test_a_bad_setting_gets_one_line():
    assert_refused(run("--set", "drive.max_sped=1", command=COMMAND), "drive.max_speed")
