"""Writes bags of a robot whose every pose is known."""

import math

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

EPOCH = 1_700_000_000
GAS, VANE = "olfaction_msgs/msg/GasSensor", "olfaction_msgs/msg/Anemometer"
_DEFINITIONS = {
    GAS: "std_msgs/Header header\nuint8 technology\nuint8 manufacturer\nuint8 mpn\nfloat64 raw\n"
    "uint8 raw_units\nfloat64 raw_air\nfloat64 calib_a\nfloat64 calib_b",
    VANE: "std_msgs/Header header\nstring sensor_label\nfloat32 wind_speed\nfloat32 wind_direction",
    "tf2_msgs/msg/TFMessage": "geometry_msgs/TransformStamped[] transforms",
}
_STORES = {True: get_typestore(Stores.ROS1_NOETIC), False: get_typestore(Stores.ROS2_HUMBLE)}
for _store in _STORES.values():
    for _name in _DEFINITIONS.keys() - _store.types.keys():
        _store.register(get_types_from_msg(_DEFINITIONS[_name], _name))


def header(seconds, frame=""):
    sec, nanosec = divmod(round(seconds * 1e9), 10**9)
    return {"stamp": {"sec": EPOCH + sec, "nanosec": nanosec}, "frame_id": frame}


def _turned(yaw):
    return {"z": math.sin(yaw / 2), "w": math.cos(yaw / 2)}


def number(value, kind="Float64"):
    return f"std_msgs/msg/{kind}", {"data": value}


def gas(seconds, value, units=3):
    return GAS, {"header": header(seconds), "raw": value, "raw_units": units}


def pose(seconds, x, y, yaw=0.0, frame="odom", kind="nav_msgs/msg/Odometry"):
    inner = {"position": {"x": x, "y": y}, "orientation": _turned(yaw)}
    is_bare = kind.endswith("/PoseStamped")
    return kind, {"header": header(seconds, frame), "pose": inner if is_bare else {"pose": inner}}


def transform(seconds, parent, child, x, y, yaw=0.0):
    link = {"translation": {"x": x, "y": y}, "rotation": _turned(yaw)}
    stamped = {"header": header(seconds, parent), "child_frame_id": child, "transform": link}
    return "tf2_msgs/msg/TFMessage", {"transforms": [stamped]}


def wind(seconds, u, v, frame):
    fields = {"header": header(seconds, frame), "vector": {"x": u, "y": v}}
    return "geometry_msgs/msg/Vector3Stamped", fields


def _message(store, kind, values):
    """The fields that are not given are zero."""
    fields = {}
    for name, (node, detail) in store.fielddefs[kind][1]:
        if node.name == "NAME":
            fields[name] = _message(store, detail, values.get(name, {}))
        elif node.name == "BASE":
            fields[name] = values.get(name, "" if detail[0] == "string" else 0)
        elif node.name == "ARRAY":
            fields[name] = np.zeros(detail[1])
        else:
            fields[name] = [_message(store, detail[0][1], each) for each in values[name]]
    return store.types[kind](**fields)


def write_bag(folder, entries, form="sqlite3"):
    """Each entry is when it was recorded, its topic, and its type and fields."""
    is_old = form == "ros1"
    store, path = _STORES[is_old], folder / ("run.bag" if is_old else "run")
    if is_old:
        writer = rosbag1.Writer(path)
    else:
        plugin = rosbag2.StoragePlugin["MCAP" if form == "mcap" else "SQLITE3"]
        writer = rosbag2.Writer(path, version=8, storage_plugin=plugin)
    if form == "zstd":
        writer.set_compression(rosbag2.CompressionMode.FILE, rosbag2.CompressionFormat.ZSTD)
    serialize, connections = store.serialize_ros1 if is_old else store.serialize_cdr, {}
    with writer:
        for seconds, topic, (kind, values) in sorted(entries, key=lambda entry: entry[0]):
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=store)
            raw = serialize(_message(store, kind, values), kind)
            writer.write(connections[topic], EPOCH * 10**9 + round(seconds * 1e9), raw)
    return path
