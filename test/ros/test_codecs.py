import array
import math
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import PointCloud2, PointField

from olfactory_pursuit.belief import summary
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.belief.snapshot import Snapshot
from olfactory_pursuit.model import Arena
from olfactory_pursuit.model.pose import Pose
from olfactory_pursuit.nodes.messages import beliefs as belief_messages
from olfactory_pursuit.nodes.messages import codecs
from olfactory_pursuit.nodes.messages.markers import Trail
from olfactory_pursuit.sensing.sample import Sample

from ..support import SMALL, any_small_world, model_of

STAMPED = codecs.header(1_500_000_000, "odom")
FLOATS = st.floats(width=32, allow_nan=False, allow_infinity=False)
PLACES = st.floats(-(2**29), 2**29, width=32)


def over_the_wire(message):
    return deserialize_message(serialize_message(message), type(message))


STRENGTHS = st.floats(0, 2**20, width=32)
WINDS = st.none() | st.tuples(*[st.floats(-100, 100, width=32)] * 2)


@given(
    st.builds(
        Sample,
        st.integers(0, 2 * 10**18),
        PLACES,
        PLACES,
        FLOATS,
        st.integers(0, 15),
        STRENGTHS,
        WINDS,
        WINDS,
        st.just(""),
        st.none() | st.tuples(PLACES, PLACES),
    )
)
def test_a_sample_survives_the_wire(sample):
    assert (
        codecs.decode_sample(over_the_wire(codecs.encode_sample(sample, "odom")), "odom") == sample
    )


def test_a_sample_may_be_laid_out_in_any_way():
    layout = [("detected", 0, 2), ("value", 1, 8), ("x", 9, 7), ("y", 13, 7), ("z", 17, 7)]
    cloud = PointCloud2(header=STAMPED, height=1, width=1, point_step=21, row_step=21)
    cloud.fields = [PointField(name=n, offset=o, datatype=t, count=1) for n, o, t in layout]
    cloud.is_bigendian, cloud.data = True, array.array("B", struct.pack(">Bdfff", 1, 7, 2, -3, 0))
    assert codecs.decode_sample(cloud, "odom") == Sample(1_500_000_000, 2, -3, 7, 1, 1.0)


@given(st.binary(max_size=24), st.integers(0, 40), st.integers(0, 10), st.integers(0, 2**32 - 1))
def test_a_mangled_cloud_is_a_bad_message_and_no_other_error(data, offset, datatype, step):
    cloud = codecs.encode_sample(Sample(1, 0, 0, 0, False), "odom")
    cloud.data, cloud.point_step = array.array("B", data), step
    cloud.fields[4].offset, cloud.fields[4].datatype = offset, datatype
    try:
        codecs.decode_sample(cloud, "odom")
    except codecs.BadMessage:
        return
    assert len(data) > max(offset, 15) and 1 <= datatype <= 8


@given(any_small_world())
def test_the_joint_belief_is_lossless(values):
    model = model_of(values)
    belief = BayesFilter(model)
    belief.start((3, 1))
    layers = {"plume": belief.probabilities[0] * 2}
    sent = Snapshot(belief.probabilities, (3, 1), model.arena, 1, 2.5, (1, 2), (3, 4), layers)
    cloud = over_the_wire(codecs.encode_joint(STAMPED, sent))
    got = codecs.decode_joint(cloud, "odom", model.arena, model.motion.states)
    assert got.robot == (3, 1) and np.array_equal(got.probabilities, belief.probabilities)
    assert got[3:7] == sent[3:7] and np.array_equal(got.layers["plume"], layers["plume"])


@pytest.mark.parametrize(
    "change", [{"arena.width": 16}, {"arena.cell": 2, "target.speed": 2}, {"target.speed": 0.5}]
)
def test_a_belief_of_another_world_is_refused(change):
    ours, theirs = model_of(SMALL), model_of(SMALL | change)
    cloud = codecs.encode_joint(
        STAMPED, Snapshot(BayesFilter(theirs).probabilities, (0, 0), theirs.arena)
    )
    with pytest.raises(codecs.BadMessage, match="same world"):
        codecs.decode_joint(cloud, "odom", ours.arena, 5)


def test_poses_keep_their_heading_and_are_checked():
    message = codecs.encode_pose(Pose(0, 1, 2, -2.5), "odom")
    assert codecs.decode_pose(message, "odom", now=9) == pytest.approx((9, 1, 2, -2.5))
    with pytest.raises(codecs.BadMessage, match="'map'"):
        codecs.decode_pose(message, "map", now=9)
    with pytest.raises(codecs.BadMessage, match="finite"):
        codecs.decode_pose(codecs.encode_pose(Pose(1, math.nan, 0), "odom"), "odom", now=9)


def test_the_grid_and_the_estimate_agree_on_where_the_target_is():
    model, belief = model_of(SMALL | {"arena.cell": 2, "target.speed": 2}), np.zeros((5, 11, 15))
    belief[2, 9, 3], belief[2, 0, 0] = 0.8, 0.2
    grid = belief_messages.position_grid(STAMPED, belief.sum(axis=0), model.arena)
    row, column = divmod(list(grid.data).index(98), grid.info.width)
    origin, size = grid.info.origin.position, grid.info.resolution
    assert (origin.x + (column + 0.5) * size, origin.y + (row + 0.5) * size) == (-8, 8)

    guess = belief_messages.estimate_pose(STAMPED, summary.peak(belief, model.arena), model.motion)
    assert (guess.pose.pose.position.x, guess.pose.pose.position.y) == (-8, 8)
    assert guess.pose.pose.orientation.z == pytest.approx(math.sin(math.pi / 4))


def test_a_trail_is_bounded_and_does_not_streak_across_the_seam():
    trail = Trail(Arena(5, 5, 1.0, periodic=True), steps=3)
    for x in (0, 1, 2, -2, -1):
        trail.add((x, 0))
    assert [point.x for point in trail.points] == [1, 2, -2, -2, -2, -1]
