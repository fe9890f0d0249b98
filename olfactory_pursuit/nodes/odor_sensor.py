"""The sensor's readings and the pose in, odor/sample out."""

from sensor_msgs.msg import PointCloud2

from ..model.arena import Point
from ..model.pose import Pose, carried
from ..sensing.sample import Sample
from ..sensing.stage import Sensing
from .common.pursuit_node import PursuitNode
from .inputs.lockstep import Lockstep
from .inputs.poses import Poses
from .inputs.readings import Readings
from .inputs.winds import Winds
from .messages import codecs, qos


class OdorSensor(PursuitNode):
    def __init__(self) -> None:
        super().__init__("odor_sensor", needs_map=False)
        self._sensing = Sensing(self.settings)
        self._inlet = self.settings.sensor.x, self.settings.sensor.y
        self._samples = self.create_publisher(PointCloud2, "odor/sample", qos.RELIABLE)
        self._readings: Readings | None = None
        self._winds: Winds | None = None
        if self.settings.sim.fast:
            self._poses = Poses(self, Lockstep(self, self._on_tick).add_pose)
        else:
            self._winds = Winds(self, self._sensing.add_wind)
            self._poses = Poses(self, self._on_pose)
            self._readings = Readings(self, self._on_reading)
        self.announce_ready()

    def silent_inputs(self) -> list[str]:
        inputs = self._readings, self._poses, self._winds
        awaited = [name for each in inputs if each for name in each.waiting_for()]
        return [*super().silent_inputs(), *awaited]

    def leave(self) -> None:
        if self._readings:
            self._readings.close()
        super().leave()

    def _on_tick(self, pose: Pose, value: float, wind: Point | None) -> None:
        self._publish(self._sensing.observe(pose.stamp, carried(pose, self._inlet), value, wind))

    def _on_pose(self, pose: Pose) -> None:
        if self._winds:
            self._winds.anemometer.see(pose)
        self._publish(self._sensing.add_place(pose.stamp, carried(pose, self._inlet)))

    def _on_reading(self, seconds: float, value: float, unit: str | None) -> bool:
        self._publish(self._sensing.add_reading(seconds, value, unit))
        return self._sensing.is_ready

    def _publish(self, sample: Sample | None) -> None:
        if sample is not None:
            self._samples.publish(codecs.encode_sample(sample, self.frame))
