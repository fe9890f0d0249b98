# A TurtleBot 4 that is localised by AMCL, with an SGP30 gas sensor on its computer's I²C bus.
# Copy this file and edit it; see docs/deployment.md. No physical robot has been tried.
/**:
  ros__parameters:
    arena:
      frame: map
      width: 15
      height: 11
      cell: 0.4
      boundary: walls
      # x: 2.0  # The middle cell, in the map. Left out, it is where you call start.
      # y: -1.5

    target:
      motion: continuous
      speed: 0.05
      persistence: 20.0
      capture_radius: 0.6
    air:
      model: field  # it works out the source's strength and the odor's reach for itself
    policy:
      name: best
    search:
      start: uniform
    capture:
      source: belief
      belief: 0.8  # how sure it has to be

    sensor:
      source: iio
      iio:
        device: sgp30
        channel: concentration_voc
      poll_period: 1.0  # the driver measures once a second
      detector: onset
      warm_up: 30.0
      x: 0.15

    pose:
      source: topic  # or tf, which takes the transform from map to base_link
      topic: amcl_pose  # odometry fills the gaps between its poses
    base: differential
    drive:
      max_speed: 0.3  # the limit is 0.306 with the base's safety features on
      max_acceleration: 0.6
      max_turn_rate: 1.8  # the limit is 1.9
      max_turn_acceleration: 3.0
      radius: 0.19
    scan:
      required: true
      x: -0.04  # 0.004 on the Lite
      yaw: 1.5708  # the scanner is mounted sideways; check with `ros2 run tf2_ros tf2_echo`

    # Only a rehearsal reads the rest: gas in a room with a gentle draught.
    odor:
      plume: filaments
    sim:
      flow:
        speed: 0.3
