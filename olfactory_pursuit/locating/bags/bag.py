"""Opens a bag, finds its topics, and plays them."""

import contextlib
import importlib.util
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

from ...errors import InputError, shown
from ...sensing.logs.file import Progress

_SUFFIXES = (".bag", ".db3", ".mcap", ".zstd")
_INDEX = "metadata.yaml"
_MOST_LISTED = 30
# On the topics that are read. Each takes up to about 500 bytes of memory.
MAX_MESSAGES = 5_000_000
# Before Iron, a ROS 2 bag does not hold the definitions of its messages.
_OLFACTION = {
    "olfaction_msgs/msg/GasSensor": (
        "std_msgs/Header header, uint8 technology, uint8 manufacturer, uint8 mpn, float64 raw, "
        "uint8 raw_units, float64 raw_air, float64 calib_a, float64 calib_b"
    ),
    "olfaction_msgs/msg/Anemometer": (
        "std_msgs/Header header, string sensor_label, float32 wind_speed, float32 wind_direction"
    ),
}


def is_bag(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES or path.name == _INDEX or path.is_dir()


def known_types() -> Any:
    """The standard messages, and those of olfaction_msgs."""
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    store = get_typestore(Stores.ROS2_HUMBLE)
    for name, fields in _OLFACTION.items():
        store.register(get_types_from_msg(fields.replace(", ", "\n"), name))
    return store


class Bag:
    def __init__(self, reader: Any) -> None:
        self._reader = reader
        self.types = {
            "/" + each.topic.lstrip("/"): str(each.msgtype)
            for each in reader.connections
            if each.msgcount
        }
        """Of each topic that has messages."""
        self.epoch = int(reader.start_time)
        """When the first was recorded, in nanoseconds."""

    def find(self, name: str, namespace: str | None) -> str | None:
        """The topic that a node would take by this name. With no `namespace`, in whichever."""
        if name.startswith("/"):
            return name if name in self.types else None
        topic = "/" + f"{(namespace or '').strip('/')}/{name}".lstrip("/")
        if topic in self.types or namespace is not None:
            return topic if topic in self.types else None
        matches = sorted(each for each in self.types if each.endswith(topic))
        if len(matches) > 1:
            spaces = ", ".join(each.removesuffix(topic) for each in matches[:_MOST_LISTED])
            raise InputError(
                f"{name} is in several namespaces ({spaces}); choose with --namespace, which may "
                "be repeated if the robots share a frame"
            )
        return matches[0] if matches else None

    def need(self, name: str, namespace: str | None, types: Collection[str], cure: str) -> str:
        topic = self.find(name, namespace)
        if topic is not None and self.types[topic] in types:
            return topic
        if topic is None:
            where = f" in {shown(namespace)}" if namespace and name[0] != "/" else ""
            cause = f"there are no messages on {name}{where}"
        else:
            kinds = " or ".join(each.rpartition("/")[2] for each in types)
            cause = f"{topic} carries {self.types[topic]}, not {kinds}"
        # Those that would do come first.
        topics = sorted(self.types, key=lambda each: (self.types[each] not in types, each))
        listed = [f"{each} ({self.types[each].rpartition('/')[2]})" for each in topics]
        more = f" and {len(listed) - _MOST_LISTED} more" if listed[_MOST_LISTED:] else ""
        present = ", ".join(listed[:_MOST_LISTED]) or "no messages"
        raise InputError(f"{cause}; {cure}. The bag has {present}{more}")

    def play(self, topics: Collection[str], progress: Progress) -> Iterator[tuple[str, int, Any]]:
        """Each message's topic, when it was recorded in nanoseconds, and the message."""
        reader = self._reader
        chosen = [each for each in reader.connections if "/" + each.topic.lstrip("/") in topics]
        total = sum(each.msgcount for each in chosen)
        if total > MAX_MESSAGES:
            raise InputError(
                f"{', '.join(topics)} hold {total} messages and the limit is {MAX_MESSAGES}; "
                "cut it with `ros2 bag convert` or `rosbag filter`"
            )
        with _blaming_the_file():
            for count, (connection, received, raw) in enumerate(reader.messages(chosen)):
                if count % 1000 == 0:
                    progress(min(count / total, 1.0))
                message = reader.deserialize(raw, connection.msgtype)
                yield "/" + connection.topic.lstrip("/"), received, message


@contextlib.contextmanager
def open_bag(path: Path) -> Iterator[Bag]:
    if not path.exists():
        raise InputError("there is no such file or folder; give the path of a bag")
    paths = _files_of(path)
    if importlib.util.find_spec("rosbags") is None:
        raise InputError(
            "reading it needs rosbags; run `pip install '.[bags]'` in the checkout, or "
            "`pip install rosbags`"
        )
    from rosbags.highlevel import AnyReader

    with contextlib.ExitStack() as stack:
        with _blaming_the_file():
            reader = stack.enter_context(AnyReader(paths, default_typestore=known_types()))
        yield Bag(reader)


def _files_of(path: Path) -> Sequence[Path]:
    if path.suffix == ".bag" and path.is_file():
        return [path]
    folder = path if path.is_dir() else path.parent
    index = folder / _INDEX
    # A file that the index names stands for the whole bag, which may be split or compressed.
    if index.is_file() and (path in (folder, index) or path.name.encode() in index.read_bytes()):
        return [folder]
    if path != folder:
        return [path]
    # A recorder that was killed leaves no index.
    for suffix in (".db3", ".mcap", ".bag"):
        if files := sorted(folder.glob(f"*{suffix}")):
            return files
    raise InputError(
        f"this folder has no {_INDEX}, .db3, .mcap or .bag; give a bag or a log's file"
    )


@contextlib.contextmanager
def _blaming_the_file() -> Iterator[None]:
    """Damage surfaces as any of a dozen errors, from SQLite's to zstd's."""
    try:
        yield
    except Exception as error:
        cause = " ".join(str(error).split())[:200].rstrip(".") or type(error).__name__
        raise InputError(
            f"it cannot be read ({cause}); if the recording was cut short, mend it with "
            "`ros2 bag reindex`, `mcap recover` or `rosbag reindex`"
        ) from None
