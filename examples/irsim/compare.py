"""Counts collisions and seconds in ir-sim's room, for a base that drives on and one that stops.

It joins the stages that the nodes wrap in one process, with no ROS, so no message is ever late.
"""

import argparse

import numpy as np
from room import HERE, Room

from olfactory_pursuit import Searcher, Settings, load_world
from olfactory_pursuit.driving.blockages import Blockages
from olfactory_pursuit.driving.drive import Driver
from olfactory_pursuit.model.pose import STILL, Pose

MOST_SECONDS = 600


def pursue(settings: Settings, seed: int) -> Room:
    room, searcher = Room(seed), Searcher(settings)
    driver, blockages, arena = Driver(settings), Blockages(settings), searcher.tracker.arena
    waypoint = None
    while not (room.is_found or room.has_collided or room.sim.time >= MOST_SECONDS):
        pose, seconds = Pose(room.nanoseconds, *room.pose), room.sim.time
        driver.see(pose)
        driver.obstacles.see(pose, *room.scan())
        blockages.see(seconds, driver.obstacles.points, arena)
        if searcher.take(pose.stamp, (pose.x, pose.y), room.smell(), None):
            searcher.planner.avoid(blockages.cells(seconds) - {searcher.tracker.robot})
            waypoint = Pose(pose.stamp, *searcher.plan())
        forward, _, turn = driver.command(waypoint, arena) if waypoint else STILL
        if waypoint and driver.is_blocked:
            blockages.refuse(seconds, arena.nearest_cell((waypoint.x, waypoint.y)))
        room.drive(forward, turn)
    return room


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pursuits", type=int, default=30, help="at each pace (default: 30)")
    parser.add_argument("--seed", type=int, default=100, help="of the first (default: 100)")
    arguments = parser.parse_args()
    if arguments.pursuits < 2 or arguments.seed < 0:
        parser.error("it takes at least 2 pursuits, and a seed from 0")
    seeds = range(arguments.seed, arguments.seed + arguments.pursuits)
    print("| `step_period` | found | collisions | least gap | mean seconds | median |")
    print("|---|---|---|---|---|---|")
    for period in ("auto", 4.0):
        settings = load_world(HERE / "robot.yaml", {"step_period": period})
        rooms = (pursue(settings, seed) for seed in seeds)
        found, collided, gaps, seconds = np.transpose(
            [(room.is_found, room.has_collided, room.least_gap, room.sim.time) for room in rooms]
        )
        error = seconds.std(ddof=1) / len(seeds) ** 0.5
        print(
            f"| {period} | {found.sum():.0f} of {len(seeds)} | {collided.sum():.0f} | "
            f"{gaps.min():.3f} m | {seconds.mean():.0f} ± {error:.0f} | {np.median(seconds):.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
