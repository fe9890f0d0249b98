"""The pose and the scanner's mounting, from TF."""

import math

import pytest
from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import GridCells
from sensor_msgs.msg import LaserScan, PointCloud2
from tf2_msgs.msg import TFMessage

from olfactory_pursuit.nodes.messages import codecs, qos

from ..base import Base, clean_air
from ..test_controller import PATIENT


def transform(stamp, parent, child, x=0.0, is_upside_down=False):
    message = TransformStamped(header=codecs.header(stamp, parent), child_frame_id=child)
    message.transform.translation.x = x
    rotation = message.transform.rotation
    rotation.x, rotation.w = (1.0, 0.0) if is_upside_down else (0.0, 1.0)
    return TFMessage(transforms=[message])


def stand(bench, topic, x):
    publisher, clock = bench.node.create_publisher(TFMessage, topic, 10), bench.node.get_clock()
    bench.node.create_timer(
        0.05, lambda: publisher.publish(transform(clock.now().nanoseconds, "map", "base_link", x))
    )


def test_the_tree_in_our_namespace_counts_and_the_global_one_only_without_it(bench):
    samples = bench.listen(PointCloud2, "odor/sample")
    clean_air(bench), stand(bench, "/tf", 1.0)
    values = {"pose.source": "tf", "arena.frame": "map", "step_period": 0.2, "target.speed": 0}
    bench.start("odor_sensor", values)

    def places():
        return [codecs.decode_sample(sample, "map").x for sample in samples]

    assert bench.until(places)[0] == 1
    stand(bench, "tf", 2.0)
    bench.until(lambda: places().count(2) > 5)
    assert set(places()[places().index(2) :]) == {2}


@pytest.mark.parametrize("topic", ["tf_static", "/tf_static"])
def test_a_scanner_that_hangs_ahead_of_the_centre_is_not_mirrored(bench, topic):
    base, blocked = Base(bench), bench.listen(GridCells, "arena/blocked", qos.LATCHED)
    mounting = bench.node.create_publisher(TFMessage, topic, qos.LATCHED)
    mounting.publish(transform(base.now(), "base_link", "laser", 1.0, is_upside_down=True))
    scan = LaserScan(header=codecs.header(0, "laser"), ranges=[2.0], range_max=9.0)
    scan.angle_min = math.pi / 2
    bench.repeat(scan, "scan")
    bench.start("grid_controller", PATIENT)
    bench.until(lambda: blocked and [(cell.x, cell.y) for cell in blocked[-1].cells] == [(1, -2)])
    assert "mounting is TF's" in bench.log("grid_controller")
