"""The sensor's readings and the pose in, odor/sample out."""

from sensor_msgs.msg import PointCloud2

from ..model.pose import Pose
from ..sensing.sampler import Sample, Sampler
from .common.pursuit_node import PursuitNode
from .inputs.lockstep import Lockstep
from .inputs.poses import Poses
from .inputs.readings import Readings
from .inputs.winds import Winds
from .messages import codecs, qos


class OdorSensor(PursuitNode):
    def __init__(self) -> None:
        super().__init__("odor_sensor")
        self._sampler = Sampler(self.settings)
        self._samples = self.create_publisher(PointCloud2, "odor/sample", qos.RELIABLE)
        self._winds = Winds(self)
        self._readings: Readings | None = None
        if self.settings.sim.fast:
            self._poses = Poses(self, Lockstep(self, self._on_pair).add_pose)
        else:
            self._poses = Poses(self, self._on_pose)
            self._readings = Readings(self, self._on_verdict)
        self.announce_ready()

    def silent_inputs(self) -> list[str]:
        readings = self._readings.waiting_for() if self._readings else []
        return [
            *super().silent_inputs(),
            *readings,
            *self._poses.waiting_for(),
            *self._winds.waiting_for(),
        ]

    def leave(self) -> None:
        if self._readings:
            self._readings.close()
        super().leave()

    def _on_pair(self, pose: Pose, value: float, detected: bool | None) -> None:
        self._winds.heading = pose.yaw
        self._sampler.move_to(pose)
        if detected is not None:
            self._on_verdict(value, detected)

    def _on_pose(self, pose: Pose) -> None:
        self._winds.heading = pose.yaw
        self._publish(self._sampler.add_pose(pose))

    def _on_verdict(self, value: float, detected: bool) -> None:
        self._publish(self._sampler.add_reading(value, detected))

    def _publish(self, sample: Sample | None) -> None:
        if sample is not None:
            self._samples.publish(
                codecs.encode_sample(sample._replace(wind=self._winds.mean), self.frame)
            )
