"""Each source of readings, through a real odor_sensor."""

import functools

from nav_msgs.msg import Odometry
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Bool, Float32, Float64, String

from olfactory_pursuit.model.pose import STILL, Pose
from olfactory_pursuit.nodes.messages import codecs, qos

from ..sensors import metal_oxide, plugged_in, write_log


def start(bench, values=None):
    """Returns the list that the samples will arrive in."""

    def stand():
        pose = Pose(bench.node.get_clock().now().nanoseconds, 0.0, 0.0)
        odometry.publish(codecs.encode_odometry(pose, STILL, "odom", "base_link"))

    samples = bench.listen(PointCloud2, "odor/sample")
    odometry = bench.node.create_publisher(Odometry, "odom", qos.BEST_EFFORT)
    bench.node.create_timer(0.05, stand)
    bench.start("odor_sensor", {"step_period": 0.2, "target.speed": 0} | (values or {}))
    return samples


def until_sample(bench, samples, value, detected):
    def seen():
        taken = (codecs.decode_sample(each, "odom") for each in samples)
        return any((each.value, each.detected) == (value, detected) for each in taken)

    samples.clear()
    bench.until(seen)


def until_reported(bench, words):
    bench.says("odor_sensor", words)


def test_a_topic_of_any_usual_type_and_silence_is_no_sample(bench):
    samples = start(bench, {"sensor.threshold": 5})
    for kind, clean, odor in ((Float32, 1.0, 6.5), (Float64, 2.0, 7.5), (Bool, False, True)):
        message = kind(data=clean)
        publisher = bench.node.create_publisher(kind, "odor/raw", qos.BEST_EFFORT)
        timer = bench.node.create_timer(0.05, functools.partial(publisher.publish, message))
        until_sample(bench, samples, clean, False)
        message.data = odor
        until_sample(bench, samples, odor, True)
        bench.node.destroy_timer(timer), bench.node.destroy_publisher(publisher)
    until_reported(bench, "waiting for odor/raw")
    bench.spin(0.1)
    samples.clear()
    bench.spin(0.4)
    assert samples == []


def test_another_type_and_nan_are_named_and_give_no_sample(bench):
    samples = start(bench)
    wrong = bench.node.create_publisher(String, "odor/raw", qos.BEST_EFFORT)
    until_reported(bench, "carries std_msgs/msg/String")
    bench.node.destroy_publisher(wrong)
    publisher = bench.node.create_publisher(Float64, "odor/raw", qos.BEST_EFFORT)
    bench.node.create_timer(0.05, lambda: publisher.publish(Float64(data=float("nan"))))
    until_reported(bench, "the reading is nan")
    assert samples == []


def test_a_serial_sensor_is_republished_and_may_be_unplugged(bench, tmp_path):
    with plugged_in(tmp_path / "arduino") as board:
        values = {"sensor.source": "serial", "sensor.serial.port": board.link}
        samples = start(bench, values | {"sensor.threshold": 450})
        raw, line = bench.listen(Float64, "odor/raw"), b"CO2: 412 ppm\r\n"
        timer = bench.node.create_timer(0.05, lambda: board.print(line))
        until_sample(bench, samples, 412, False)
        assert bench.until(lambda: raw)[0].data == 412
        timer.cancel()
        board.unplug()
        until_reported(bench, "plug it in")
        board.plug_in()
        line = b"CO2: 500 ppm\r\n"
        timer.reset()
        until_sample(bench, samples, 500, True)


def test_an_iio_resistance_falls_in_odor(bench, tmp_path):
    def measure(ohms):
        (tmp_path / "next").write_text(f"{ohms}\n")
        (tmp_path / "next").replace(tmp_path / "in_resistance_input")

    measure(50_000)
    values = {"sensor.source": "iio", "sensor.iio.device": tmp_path, "sensor.threshold": 30_000}
    samples = start(bench, values)
    until_sample(bench, samples, 50_000, False)
    measure(20_000)
    until_sample(bench, samples, 20_000, True)


def test_a_replayed_log_gives_onsets_and_says_when_it_has_ended(bench, tmp_path):
    path = write_log(tmp_path / "log.csv", *metal_oxide(2, range(40, 600, 60), 600))
    values = {"sensor.source": "log", "sensor.log.file": path, "sensor.log.column": "gas"}
    samples = start(bench, values | {"sensor.log.speed": 100})
    until_reported(bench, "has ended")
    assert {codecs.decode_sample(each, "odom").detected for each in samples} == {True, False}


def test_a_missing_log_is_one_line(bench, tmp_path):
    values = {"sensor.source": "log", "sensor.log.file": tmp_path / "run.csv"}
    bench.assert_refuses("odor_sensor", values | {"sensor.log.column": "gas"}, "run.csv")
