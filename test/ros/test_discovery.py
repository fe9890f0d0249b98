"""Discovery servers and profiles. Every server and listener is the test's own, on loopback."""

import contextlib
import json
import os
import socket
import subprocess
import sys

import pytest
from geometry_msgs.msg import PoseStamped, Vector3Stamped
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Float32

from olfactory_pursuit.nodes.launching.environment import discovery_server, loopback_variables
from olfactory_pursuit.nodes.messages import codecs

from ..support import ROOT, run
from .conftest import Bench
from .test_doctor import diagnosis, doctor

PROFILES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
PROFILE = """<dds xmlns="http://www.eprosima.com"><profiles>
<transport_descriptors><transport_descriptor><transport_id>loopback</transport_id><type>UDPv4</type>
<interfaceWhiteList><address>127.0.0.1</address></interfaceWhiteList>
</transport_descriptor></transport_descriptors>
<participant profile_name="test" is_default_profile="true"><rtps>{}</rtps></participant>
</profiles></dds>"""
LOCATOR = "<locator><udpv4><address>127.0.0.1</address><port>{}</port></udpv4></locator>"
PEER = "<builtin><initialPeersList>{}</initialPeersList></builtin>"
SERVER = """<prefix>44.53.00.5f.45.50.52.4f.53.49.4d.41</prefix><builtin>
<discovery_config><discoveryProtocol>SERVER</discoveryProtocol></discovery_config>
<metatrafficUnicastLocatorList>{}</metatrafficUnicastLocatorList></builtin>
<userTransports><transport_id>loopback</transport_id></userTransports>
<useBuiltinTransports>false</useBuiltinTransports>"""
JOIN = "import rclpy, time; rclpy.init(); node = rclpy.create_node('joiner'); time.sleep({})"


@contextlib.contextmanager
def listener():
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        udp.setblocking(False)
        yield udp


def has_heard(udp):
    with contextlib.suppress(BlockingIOError):
        return udp.recv(65536).startswith(b"RTPS")
    return False


@pytest.fixture
def ways_out(tmp_path):
    """For each, its environment variables and the listener that they lead to."""
    with listener() as server, listener() as filed, listener() as named, listener() as found:
        address = {udp: "{}:{}".format(*udp.getsockname()) for udp in (server, filed)}
        (tmp_path / "environment").write_text(f'{{"ROS_DISCOVERY_SERVER": "{address[filed]}"}}')
        names = {"DEFAULT_FASTDDS_PROFILES.xml": found, "DEFAULT_FASTRTPS_PROFILES.xml": found}
        for name, udp in (names | {"named.xml": named}).items():
            peer = PEER.format(LOCATOR.format(udp.getsockname()[1]))
            (tmp_path / name).write_text(PROFILE.format(peer))
        yield [
            ({"ROS_DISCOVERY_SERVER": address[server]}, server),
            ({"FASTDDS_ENVIRONMENT_FILE": str(tmp_path / "environment")}, filed),
            (dict.fromkeys(PROFILES, str(tmp_path / "named.xml")), named),
            ({"SKIP_DEFAULT_XML_FILE": "0"}, found),
        ]


def test_a_simulation_takes_no_way_out_of_loopback(bench, ways_out, tmp_path):
    everything = {"RMW_IMPLEMENTATION": "rmw_zenoh_cpp"}
    for variables, _ in ways_out:
        everything |= variables
    everything["PYTHONPATH"] = os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])
    words = "sim", "discrete", "--set", "max_steps=1", "--set", "step_period=0.1"
    words += "--set", "target.speed=0"
    result = run(*words, "--json", env=os.environ | everything, cwd=tmp_path)
    assert json.loads(result.stdout)["steps"] == 1
    assert result.returncode == 0 and "XMLPARSER" not in result.stdout + result.stderr
    assert not any(has_heard(udp) for _, udp in ways_out)

    for variables, udp in ways_out:  # Each of them is a way out for a plain node.
        plain = {name: value for name, value in os.environ.items() if name not in PROFILES}
        with joined(plain | variables, tmp_path):
            bench.until(lambda udp=udp: has_heard(udp))


@contextlib.contextmanager
def joined(variables, folder):
    command = [sys.executable, "-c", JOIN.format(200)]
    with subprocess.Popen(command, env=variables, cwd=folder) as process:
        try:
            yield
        finally:
            process.kill()


@pytest.mark.parametrize(("distro", "uri"), [("humble", ""), ("jazzy", '"127.0.0.1"')])
def test_cyclone_is_held_to_the_loopback_interface_once(monkeypatch, distro, uri):
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_cyclonedds_cpp")
    monkeypatch.setenv("ROS_DISTRO", distro)
    variables = loopback_variables()
    assert uri in variables["CYCLONEDDS_URI"] and "RMW_IMPLEMENTATION" not in variables
    assert bool(variables["CYCLONEDDS_URI"]) != ("ROS_LOCALHOST_ONLY" in variables)


def test_the_nodes_and_doctor_under_a_discovery_server(domain, zygote, tmp_path, monkeypatch):
    with listener() as udp:
        port = udp.getsockname()[1]
    (tmp_path / "server.xml").write_text(PROFILE.format(SERVER.format(LOCATOR.format(port))))
    of_server = os.environ | dict.fromkeys(PROFILES, str(tmp_path / "server.xml"))
    of_server["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SYSTEM_DEFAULT"  # Its profile keeps it in.
    assert discovery_server() is None
    monkeypatch.setenv("ROS_DISCOVERY_SERVER", f"127.0.0.1:{port}")
    bench = Bench(domain, tmp_path, zygote)
    try:
        assert "doctor is blind" in doctor(bench).pop("discovery")
        with joined(of_server, tmp_path):
            samples = bench.listen(PointCloud2, "odor/sample")
            pose = PoseStamped(header=codecs.header(0, "odom"))
            pose.pose.position.x = 2.0
            bench.repeat(pose, "amcl_pose"), bench.repeat(Float32(data=0.25), "odor/raw")
            wind = Vector3Stamped(header=codecs.header(0, "odom"))
            wind.vector.y = 0.5
            bench.repeat(wind, "wind")
            values = {"pose.source": "topic", "wind.source": "topic", "step_period": 0.2}
            bench.start("odor_sensor", values | {"target.speed": 0})
            bench.until(lambda: samples and codecs.decode_sample(samples[-1], "odom").wind)
            sample = codecs.decode_sample(samples[-1], "odom")
            assert (sample.x, sample.value, sample.wind) == (2, 0.25, (0, 0.5))
            missing = "bench: belief_filter, planner, grid_controller"
            assert missing in diagnosis(bench, {"node", "cmd_vel", "arena"}, [missing])["node"]
    finally:
        bench.close()
