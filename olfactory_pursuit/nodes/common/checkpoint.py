"""What a node remembers across a restart. It holds only while another node of that run lives.

Each publisher has an ID of its own in DDS. A checkpoint names those of the other nodes, so it is
never taken for one of an earlier launch, however soon the next one follows.
"""

import contextlib
import hashlib
import json
import os
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...files import CACHE_VARIABLE, atomic_write, cache_folder, read_arrays
from .pursuit_node import PursuitNode

FORMAT_VERSION = 1
_WITNESSES = ("odor/sample", "belief/joint", "waypoint", "arena/centre")


class Checkpoint:
    def __init__(self, node: PursuitNode, is_by_cell: bool = True) -> None:
        """What `is_by_cell` holds only on the same map."""
        self._node, self._is_by_cell = node, is_by_cell
        name = f"{os.environ.get('ROS_DOMAIN_ID') or 0} {node.get_fully_qualified_name()}"
        self._path = cache_folder() / f"node-{_digest(name)[:16]}.npz"
        # Limits and timeouts may be changed for a restart. What the belief means may not.
        world = node.settings.assumed()
        meaning = world.arena, world.target, world.step_period, world.learn
        meaning_of_odors = world.odor if world.learn else None
        self._meaning = repr((meaning, meaning_of_odors))
        self._has_warned = False
        self._witnesses: set[str] = set()
        self._found: dict[str, NDArray[Any]] | None = None
        self.age = 0.0
        """Seconds from the last sign of life of the earlier process to the start of this one."""
        with contextlib.suppress(Exception):  # Missing or damaged, it is simply not there.
            found = read_arrays(self._path)
            facts = json.loads(str(found.pop("facts")))
            if (facts["format_version"], facts["world"]) == (FORMAT_VERSION, self._world()):
                self._witnesses, self._found = set(facts["witnesses"]), found
                self.age = abs(time.time() - self._path.stat().st_mtime)

    @property
    def is_in_doubt(self) -> bool:
        """Whether there is a checkpoint, which `recall` has yet to judge."""
        return self._found is not None

    def recall(self) -> dict[str, NDArray[Any]] | None:
        """What was saved, if a witness lives. Call it on a message from one of the other nodes.

        A discovery server lists a dead publisher for some time, beside the one that replaced it.
        """
        found, self._found = self._found, None
        alone = [offers[0] for offers in self._offers() if len(offers) == 1]
        return None if found is None or self._witnesses.isdisjoint(alone) else found

    def has_new_witnesses(self) -> bool:
        """As after another node's restart."""
        return not (self.is_in_doubt or self._witnesses.issuperset(self._peers()))

    def save(self, **arrays: Any) -> None:
        peers = self._peers()
        facts = {"format_version": FORMAT_VERSION, "world": self._world(), "witnesses": peers}
        if not self.is_in_doubt:
            self._witnesses = set(peers)
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with atomic_write(self._path, durable=False) as stream:
                np.savez(stream, facts=json.dumps(facts), **arrays)
        except OSError as error:
            self.forget()  # An old one would mislead.
            if not self._has_warned:
                self._has_warned = True
                self._node.complain(
                    f"cannot write {self._path} ({error.strerror}), so a restart would begin "
                    f"afresh; set {CACHE_VARIABLE} to a writable folder"
                )

    def touch(self) -> None:
        with contextlib.suppress(OSError):
            os.utime(self._path)

    def forget(self) -> None:
        self._found = None
        with contextlib.suppress(OSError):
            self._path.unlink()

    def _world(self) -> str:
        return _digest(self._meaning + self._node.arena.free.tobytes().hex() * self._is_by_cell)

    def _peers(self) -> list[str]:
        return [peer for offers in self._offers() for peer in offers]

    def _offers(self) -> list[list[str]]:
        node = self._node
        topics = {node.resolve_topic_name(topic) for topic in _WITNESSES}
        topics -= {publisher.topic_name for publisher in node.publishers}
        offers = map(node.get_publishers_info_by_topic, topics)
        return [[bytes(each.endpoint_gid).hex() for each in group] for group in offers]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
