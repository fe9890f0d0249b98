# A rehearsal for a real robot: walls, a differential base whose odometry drifts, and a metal-oxide
# sensor that lags. `olfactory-pursuit settings` lists every key. Units are SI.
/**:
  ros__parameters:
    max_steps: 2000
    arena:
      width: 25
      height: 21
      cell: 0.4
      boundary: walls
    target:
      motion: continuous
      persistence: 20.0
      speed: 0.05
      capture_radius: 0.6
    odor:
      length_scale: 1.2
      rate: 0.25
    search:
      start: uniform
    base: differential
    drive:
      max_speed: 0.3
      max_acceleration: 0.6
      max_turn_rate: 1.9
      max_turn_acceleration: 4.0
    sensor:
      detector: onset
      x: 0.1
    sim:
      sensor_rise: 3.0
      sensor_recovery: 15.0
      sensor_noise: 0.01
      sensor_drift: 0.002
      odometry_noise: 0.005
    # Remove this line before you use the file on a real robot.
    autostart: true
