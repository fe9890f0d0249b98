# The case windy-low-detections of Loisy and Heinonen (2023), "Deep reinforcement
# learning for the olfactory search POMDP: a quantitative benchmark". See docs/benchmark.md.
/**:
  ros__parameters:
    max_steps: 10000
    arena:
      width: 81
      height: 41
      boundary: walls
      start: [25.0, 0.0]  # the cell (65, 20)
    target:
      speed: 0.0
      capture_radius: 0.0
    odor:
      likelihood: sphere
      rate: 0.5  # their R = 0.25, for a sensor whose radius is half a cell
      # Their V = 2 and τ = 150, with a diffusivity of 1 m²/s.
      wind: [2.0, 0.0]
      lifetime: 37.5
      length_scale: 6.123724356957945  # √37.5
    policy:
      name: best
    # Remove this line before you use the file on a real robot.
    autostart: true
