"""Real nodes in processes of their own, and a real node in this one to talk to them."""

import importlib.util
import os
import signal
import sys
import time

import pytest
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from std_srvs.srv import Trigger

from olfactory_pursuit.nodes.main import SHARED
from olfactory_pursuit.nodes.messages import qos

from .. import forked
from ..commands import without
from ..support import assert_refused, children_of, run, wait_until
from .zygote import Zygote

# These need launch and tf2_ros, which have no wheel. `colcon test` runs them.
collect_ignore = [] if importlib.util.find_spec("launch_ros") else ["installed"]
# On a busy machine a node may compile for minutes. Lower it to see a failure sooner.
PATIENCE = int(os.environ.get("ROS_TEST_PATIENCE", forked.PATIENCE))


def assert_refused_without(package, rule, words):
    """This one starts the executable afresh, as a user does."""
    code = "from olfactory_pursuit.nodes.main import grid_controller; exit(grid_controller())"
    command = without(package, command=[sys.executable, "-c", code])
    assert_refused(run("--ros-args", "-p", rule, command=command), words)


class Bench:
    """Everything runs in the namespace /bench."""

    def __init__(self, domain, folder, zygote):
        self.context = rclpy.Context()
        self.context.init(args=[], domain_id=domain)
        self.node = rclpy.create_node("probe", namespace="bench", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.folder, self.processes, self.health = folder, {}, {}
        self._zygote, self._clients = zygote, {}
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self._on_report, 50)

    def _on_report(self, report):
        self.health |= {each.name.removeprefix("/bench/"): each for each in report.status}

    def start(self, name, values=None, *arguments):
        """Start a node, and wait for its first report."""
        self.start_all([name], values, *arguments)
        return self.processes[name]

    def start_all(self, names, values=None, *arguments):
        processes = [self.spawn(name, values, *arguments) for name in names]
        nodes = {node for name in names for node in SHARED.get(name, [name])}
        self.until(lambda: nodes <= {*self.health} or any(p.poll() for p in processes))
        assert nodes <= {*self.health}, [self.log(name) for name in names]

    def kill(self, name):
        process = self.processes.pop(name)
        process.kill()
        process.wait()
        self.spin(0.1)  # For what it had already sent.

    def spawn(self, name, values=None, *arguments):
        for node in SHARED.get(name, [name]):
            self.health.pop(node, None)
        rules = [word for item in (values or {}).items() for word in ("-p", "{}:={}".format(*item))]
        words = ["--ros-args", "-r", "__ns:=/bench", *arguments, *rules]
        self.processes[name] = self._zygote.spawn(name, words, self.folder / name, dict(os.environ))
        return self.processes[name]

    def command(self, *words):
        """Runs `olfactory-pursuit`, and returns its exit code and all that it has printed."""
        name = "olfactory-pursuit"
        process = self._zygote.spawn(name, words, self.folder / name, dict(os.environ))
        try:
            self.until(lambda: process.poll() is not None)
        finally:
            process.kill()
        return process.poll(), self.log(name)

    def assert_refuses(self, name, values, words):
        assert self.spawn(name, values).wait() == 2, self.log(name)
        del self.processes[name]
        (line,) = self.log(name).splitlines()
        assert words in line

    def guard(self):
        """The process ID of the controller's guard."""
        return self.until(lambda: [*children_of(self.processes["grid_controller"].pid)])[0]

    def log(self, name):
        return (self.folder / name).read_text()

    def says(self, name, words):
        self.until(lambda: name in self.health and words in self.health[name].message)

    def until_linked(self, name, topic, reader="probe"):
        """DDS drops what a node publishes before it has found the reader."""

        def readers():
            values = self.health[name].values if name in self.health else []
            return next((each.value.split() for each in values if each.key == topic), [])

        self.until(lambda: reader in readers())

    def listen(self, message_type, topic, profile=qos.RELIABLE):
        messages = []
        self.node.create_subscription(message_type, topic, messages.append, profile)
        return messages

    def publisher(self, message_type, topic, profile=qos.RELIABLE):
        """Only a reliable reader is sure to get its first message. For others, use `repeat`."""
        publisher = self.node.create_publisher(message_type, topic, profile)
        self.until(publisher.get_subscription_count)
        return publisher

    def repeat(self, message, topic, seconds=0.1):
        """As a driver does. Returns the timer."""
        publisher = self.node.create_publisher(type(message), topic, qos.BEST_EFFORT)
        return self.node.create_timer(seconds, lambda: publisher.publish(message))

    def call(self, service, service_type=Trigger, **request):
        """An answer is lost if the node has not yet found the client, so it may ask again."""
        if service not in self._clients:
            self._clients[service] = self.node.create_client(service_type, service)
        for _ in range(20):
            self.until(self._clients[service].service_is_ready)
            future = self._clients[service].call_async(service_type.Request(**request))
            self.spin(3, future.done)
            if future.done():
                return future.result()
        raise AssertionError(f"{service} never answered")

    def result(self, future):
        self.until(future.done)
        return future.result()

    def until(self, condition, seconds=PATIENCE):
        return wait_until(condition, seconds, lambda: self.executor.spin_once(timeout_sec=0.02))

    def spin(self, seconds, is_done=lambda: False):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end or is_done(), seconds + 60)

    def close(self):
        """Every test also checks that its nodes leave cleanly on Ctrl-C."""
        try:
            for process in self.processes.values():
                process.send_signal(signal.SIGINT)
            for name, process in self.processes.items():
                assert process.wait() == 0, self.log(name)
                assert "Traceback" not in self.log(name)
        finally:
            for process in self.processes.values():
                process.kill()
            self.executor.shutdown()
            self.node.destroy_node()
            self.context.shutdown()


@pytest.fixture(scope="session")
def zygote():
    zygote = Zygote()
    yield zygote
    zygote.close()


@pytest.fixture
def bench(domain, tmp_path, zygote):
    bench = Bench(domain, tmp_path, zygote)
    yield bench
    bench.close()
