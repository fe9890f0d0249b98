import pytest
from std_msgs.msg import Header

from olfactory_pursuit import Settings
from olfactory_pursuit.model import Arena
from olfactory_pursuit.nodes.messages.beliefs import velocity_panel
from olfactory_pursuit.nodes.messages.markers import Painter


def test_odor_that_has_blown_out_of_the_arena_is_not_drawn():
    arena = Arena.from_settings(Settings())
    on_the_panel, _ = velocity_panel(arena)
    (point,) = Painter(arena).tracers(Header(), [on_the_panel, (1.0, 2.0)]).points
    assert (point.x, point.y) == pytest.approx((1, 2))
