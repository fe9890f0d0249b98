"""Real nodes in processes of their own, and a real node in this one to talk to them."""

import signal
import subprocess
import sys
import time

import pytest
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from std_srvs.srv import Trigger

from olfactory_pursuit.nodes.messages import qos

from ..support import wait_until


def node_command(name):
    return [sys.executable, "-c", f"from olfactory_pursuit.nodes.main import *; exit({name}())"]


class Bench:
    """Everything runs in the namespace /bench."""

    def __init__(self, domain, folder):
        self.context = rclpy.Context()
        self.context.init(args=[], domain_id=domain)
        self.node = rclpy.create_node("probe", namespace="bench", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.folder, self.processes, self.health = folder, {}, {}
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self._on_report, 50)

    def _on_report(self, report):
        self.health |= {each.name.removeprefix("/bench/"): each for each in report.status}

    def start(self, name, values=None, *arguments):
        """Start a node, and wait for its first report."""
        process = self.spawn(name, values, *arguments)
        self.until(lambda: name in self.health or process.poll() is not None)
        assert process.poll() is None, self.log(name)
        return process

    def start_all(self, names, values=None, *arguments):
        processes = [self.spawn(name, values, *arguments) for name in names]
        self.until(lambda: {*names} <= {*self.health} or any(p.poll() for p in processes), 120)
        assert {*names} <= {*self.health}, [self.log(name) for name in names]

    def kill(self, name):
        process = self.processes.pop(name)
        process.kill()
        process.wait()

    def spawn(self, name, values=None, *arguments):
        self.health.pop(name, None)
        rules = [word for item in (values or {}).items() for word in ("-p", "{}:={}".format(*item))]
        words = [*node_command(name), "--ros-args", "-r", "__ns:=/bench", *arguments, *rules]
        with (self.folder / name).open("w") as log:
            process = self.processes[name] = subprocess.Popen(words, stdout=log, stderr=log)
        return process

    def log(self, name):
        return (self.folder / name).read_text()

    def listen(self, message_type, topic, profile=qos.RELIABLE):
        messages = []
        self.node.create_subscription(message_type, topic, messages.append, profile)
        return messages

    def publisher(self, message_type, topic, profile=qos.RELIABLE):
        publisher = self.node.create_publisher(message_type, topic, profile)
        self.until(publisher.get_subscription_count)
        self.spin(0.3)
        return publisher

    def call(self, service, service_type=Trigger, **request):
        client = self.node.create_client(service_type, service)
        self.until(client.service_is_ready)
        self.spin(0.2)
        future = client.call_async(service_type.Request(**request))
        self.until(future.done)
        return future.result()

    def until(self, condition, seconds=60):
        return wait_until(condition, seconds, lambda: self.executor.spin_once(timeout_sec=0.02))

    def spin(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end, seconds + 60)

    def close(self):
        """Every test also checks that its nodes leave cleanly on Ctrl-C."""
        try:
            for process in self.processes.values():
                process.send_signal(signal.SIGINT)
            for name, process in self.processes.items():
                assert process.wait(20) == 0, self.log(name)
                assert "Traceback" not in self.log(name)
        finally:
            for process in self.processes.values():
                process.kill()
            self.executor.shutdown()
            self.node.destroy_node()
            self.context.shutdown()


@pytest.fixture
def bench(domain, tmp_path):
    bench = Bench(domain, tmp_path)
    yield bench
    bench.close()
