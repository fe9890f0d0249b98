# The robot of GADEN's test_env/launch/main_simbot_launch.py. The names below are from that file and
# from BasicSim, which moves the robot there. GADEN itself has not been run. Give it the map:
#   ros2 launch olfactory_pursuit robot.launch.py config:=gaden use_sim_time:=true \
#     arena.map:=SCENARIO/occupancy.yaml
/**:
  ros__parameters:
    arena:
      frame: map
      width: 19
      height: 11
      cell: 0.5
      boundary: walls

    target:
      speed: 0.0  # GADEN's sources stand still
      capture_radius: 0.75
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
      source: topic
      topic: /fake_pid/Sensor_reading  # the sensor node's name, then Sensor_reading
      detector: threshold  # a PID is fast; a metal-oxide model, in ohms, needs onset
      threshold: 0.5  # ppm
    wind:  # Its direction is sound, but in the version of September 2024 its speed is squared.
      source: topic
      topic: /fake_anemometer/WindSensor_reading
      clockwise: true  # its frame hangs upside down
      apparent: false  # it does not feel the robot's own motion

    pose:
      source: tf
      base_frame: PioneerP3DX_base_link
      odom_topic: /PioneerP3DX/odom
    scan:
      topic: /PioneerP3DX/laser_scanner  # as in the scenario's BasicSimScene.yaml
    base: differential
    drive:
      topic: /PioneerP3DX/cmd_vel
      action: /PioneerP3DX/navigate_to_pose
      max_speed: 0.26
      max_acceleration: 0.6
      max_turn_rate: 1.0
      radius: 0.25

    # Only a rehearsal reads the rest: gas in a room with a gentle draught.
    odor:
      plume: filaments
    sim:
      flow:
        speed: 0.3
      wind_noise: 0.02
