# All that the robot is told. It has no map, so it learns of the furniture from its lidar.
/**:
  ros__parameters:
    step_period: auto
    arena: {width: 19, height: 15, cell: 0.3, boundary: walls, x: 0.0, y: 0.0}

    target: {speed: 0.0, capture_radius: 0.45}
    air: {model: field}  # it works out how far the odor carries
    search: {start: uniform}
    capture: {source: target_found}
    policy: {name: seek}

    sensor: {detector: threshold, threshold: 0.5}

    base: differential
    drive:
      max_speed: 0.2
      max_acceleration: 0.6
      max_turn_rate: 2.0
      max_turn_acceleration: 3.2
      radius: 0.14  # the body's 0.11 m, and some to spare for the lidar's noise
    scan: {required: true, margin: 0.1}
