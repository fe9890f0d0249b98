# A TurtleBot3 Burger with a metal-oxide sensor (an MQ-3, say) on an Arduino. Copy this file and
# edit it; docs/deployment.md goes through it. Units are SI. No physical robot has been tried.
/**:
  ros__parameters:
    # The arena lies along the axes of odom, round the place where you call start. All of it has to
    # be free floor, with room for the robot's body at the edge.
    arena:
      width: 13
      height: 11
      cell: 0.3
      boundary: walls

    # What you know of the target. It should be much slower than the robot.
    target:
      motion: continuous
      speed: 0.04  # 0 for a source that stands still
      persistence: 20.0  # how long it keeps its direction
      capture_radius: 0.45
    air:
      model: field  # it works out the source's strength and the odor's reach for itself
    policy:
      name: best
    search:
      start: uniform  # the target may be anywhere at first
    capture:
      source: belief  # target_found if you have a bumper or a camera that publishes that topic
      belief: 0.8  # how sure it has to be

    sensor:
      source: serial
      serial:
        port: /dev/ttyACM1  # the OpenCR board has ttyACM0; a link in /dev/serial/by-id is safer
        baud: 9600
        label: ""  # gas, if the sketch prints `gas: 412`
      detector: onset
      warm_up: 120.0  # for the heater; 10 s of calibration in clean air follow
      x: 0.08  # the inlet, ahead of the wheels' axle

    base: differential
    drive:
      max_speed: 0.2  # the Burger's limit is 0.22
      max_acceleration: 0.6
      max_turn_rate: 2.0  # its limit is 2.84
      max_turn_acceleration: 3.2
      radius: 0.12
    scan:
      required: true
      x: -0.032
      margin: 0.1

    # Only a rehearsal reads the rest: gas in a room with a gentle draught.
    odor:
      plume: filaments
    sim:
      flow:
        speed: 0.3
