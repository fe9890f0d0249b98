# A leak somewhere in a ventilated building, whose air follows none of the robot's models.
# For another building, change arena.map alone. `olfactory-pursuit settings` lists every key.
/**:
  ros__parameters:
    step_period: 1.0
    max_steps: 2000
    arena:
      map: workshop  # or the path of your own Nav2 map
      frame: map
      cell: 0.25
    base: holonomic
    drive:
      radius: 0.15
    target:
      motion: continuous
      speed: 0.0
      capture_radius: 0.5
    odor:
      plume: filaments  # or recorded, with odor.file
    air:
      model: field
    policy:
      name: seek
    sensor:
      detector: threshold
      threshold: 0.5  # ppm
    wind:
      source: topic
    search:
      start: uniform
    capture:
      source: target_found
      belief: 0.9
    sim:
      wind_noise: 0.02
    # Remove this line before you use the file on a real robot.
    autostart: true
