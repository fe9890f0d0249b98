"""Publishers offer the most and subscribers ask for the least, so both match any peer."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

RELIABLE = QoSProfile(depth=10)
BEST_EFFORT = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
# For what the robot steers by. A computer that falls behind must not work through old messages.
NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
NEWEST_RELIABLY = QoSProfile(depth=1)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# For a recorder, which may fall far behind a fast simulation and still wants every step.
BACKLOG = QoSProfile(depth=2000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# For the inputs in a fast simulation, which does not wait for the nodes while the sensor warms up.
LOSSLESS = QoSProfile(depth=2000)
