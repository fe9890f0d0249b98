# The case isotropic-19x19 of Loisy and Heinonen (2023), "Deep reinforcement learning for the
# olfactory search POMDP: a quantitative benchmark". See docs/benchmark.md.
/**:
  ros__parameters:
    max_steps: 642
    arena:
      width: 19
      height: 19
      boundary: walls
    target:
      speed: 0.0
      capture_radius: 0.0
    odor:
      length_scale: 1.0
      rate: 1.0
      levels: 3
    search:
      stuck_after: 9
    policy:
      name: best
    # Remove this line before you use the file on a real robot.
    autostart: true
