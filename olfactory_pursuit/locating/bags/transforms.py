"""The TF tree of a bag."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from ...errors import InputError, shown
from ...model.pose import Pose
from ...sensing.messages import stamp_of

# A localiser dates its transform up to about this far ahead, in nanoseconds.
_POST_DATING = 2 * 10**9


class Transforms:
    def __init__(self) -> None:
        self._parents: dict[str, str] = {}
        # For each child: (stamp, when it was recorded, x, y, z, qx, qy, qz, qw).
        self._links: defaultdict[str, list[tuple[Any, ...]]] = defaultdict(list)
        self._static: set[str] = set()

    def add(self, received: int, message: Any, is_static: bool) -> None:
        for each in message.transforms:
            t, q = each.transform.translation, each.transform.rotation
            numbers = t.x, t.y, t.z, q.x, q.y, q.z, q.w
            if not (all(abs(number) < 1e9 for number in numbers) and any(numbers[3:])):
                continue
            child = each.child_frame_id.lstrip("/")  # ROS 1 may write /map for map.
            self._parents[child] = each.header.frame_id.lstrip("/")
            if is_static:
                self._static.add(child)
                self._links[child].clear()
            self._links[child].append((stamp_of(each) or received, received, *numbers))

    def poses(self, frame: str, base: str, namespace: str) -> list[tuple[int, Pose]]:
        """Of `base` in `frame`, and when each was recorded, as often as the fastest link moves."""
        frame = self._named(frame, namespace, "arena.frame")
        base = self._named(base, namespace, "pose.base_frame")
        up, down = self._to_root(base), self._to_root(frame)
        if up[-1] != down[-1] or frame == base:
            raise InputError(
                f"no transforms lead from {shown(frame)} to {shown(base)}; record /tf_static too, "
                "or change arena.frame or pose.base_frame"
            )
        up, down = [f for f in up if f not in down], [f for f in down if f not in up]
        moving = [self._links[child] for child in up + down if child not in self._static]
        beat = max(moving or [self._links[(up + down)[0]]], key=len)
        known_from = max((min(links)[0] - _POST_DATING for links in moving), default=0)
        beat = [link for link in beat if link[0] >= known_from]
        if not beat:
            return []
        stamps = np.array([link[0] for link in beat])
        (place, turn), (origin, axes) = self._chain(up, stamps), self._chain(down, stamps)
        x, y, _ = axes.inv().apply(place - origin).T
        ahead = (axes.inv() * turn).apply([1.0, 0.0, 0.0])
        poses = zip(x.tolist(), y.tolist(), np.arctan2(ahead[:, 1], ahead[:, 0]), strict=True)
        return [(link[1], Pose(link[0], *pose)) for link, pose in zip(beat, poses, strict=True)]

    def _named(self, name: str, namespace: str, key: str) -> str:
        frames = sorted({*self._parents, *self._parents.values()})
        prefixed = [each for each in frames if each.endswith(f"/{name}")]
        for candidate in (f"{namespace.strip('/')}/{name}", name, *prefixed * (len(prefixed) == 1)):
            if candidate in frames:
                return candidate
        listed = ", ".join(frames[:30]) or "none"
        raise InputError(f"TF has no frame {shown(name)}; set {key} to one of its own: {listed}")

    def _to_root(self, frame: str) -> list[str]:
        way = [frame]
        while way[-1] in self._parents:
            if self._parents[way[-1]] in way:
                raise InputError(f"TF has a loop at {shown(way[-1])}; set pose.source to odom")
            way.append(self._parents[way[-1]])
        return way

    def _chain(self, children: list[str], stamps: NDArray[np.int64]) -> tuple[Any, Any]:
        """The first child's place and rotation in the last one's parent, at these times."""
        place, turn = np.zeros((len(stamps), 3)), Rotation.identity(len(stamps))
        for child in children:
            links = sorted(self._links[child])
            times = np.array([link[0] for link in links]) - stamps[0]
            numbers = np.array([link[2:] for link in links])
            # q and −q are the same rotation, but half way between them is none at all.
            flips = (numbers[1:, 3:] * numbers[:-1, 3:]).sum(axis=1) < 0
            numbers[1:, 3:] *= np.cumprod(np.where(flips, -1, 1))[:, None]
            now = np.array([np.interp(stamps - stamps[0], times, each) for each in numbers.T]).T
            rotation = Rotation.from_quat(now[:, 3:])
            place, turn = rotation.apply(place) + now[:, :3], rotation * turn
        return place, turn
