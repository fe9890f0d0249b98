# The case isotropic-53x53 of Loisy and Heinonen (2023), "Deep reinforcement learning for the
# olfactory search POMDP: a quantitative benchmark". See docs/benchmark.md.
/**:
  ros__parameters:
    max_steps: 2188
    arena:
      width: 53
      height: 53
      boundary: walls
    target:
      speed: 0.0
      capture_radius: 0.0
    odor:
      length_scale: 3.0
      rate: 2.0
      levels: 4
    search:
      stuck_after: 9
    policy:
      name: best
    # Remove this line before you use the file on a real robot.
    autostart: true
