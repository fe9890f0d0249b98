# Prey that is as fast as the robot, and runs from it. It has to be cornered.
# `olfactory-pursuit settings` lists every key. Units are SI.
/**:
  ros__parameters:
    step_period: 1.0
    max_steps: 2000
    arena:
      width: 31
      height: 31
      boundary: walls
    target:
      persistence: 5.0
      speed: 1.0
      flee_range: 4.0  # assume.target.flee_range: 0 is a robot that does not know
    # Remove this line before you use the file on a real robot.
    autostart: true
