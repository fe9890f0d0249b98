# A base with mecanum or omni wheels, carrying a MiniRAE Lite photoionisation detector.
# Copy this file and edit it; see docs/deployment.md. No physical robot has been tried.
/**:
  ros__parameters:
    arena:
      width: 17
      height: 13
      cell: 0.5
      boundary: walls

    target:
      motion: continuous
      speed: 0.1
      persistence: 15.0
      capture_radius: 0.75
    air:
      model: field  # it works out the source's strength and the odor's reach for itself
    policy:
      name: best
    search:
      start: uniform
    capture:
      source: target_found  # publish true there from your own close-range detector

    sensor:
      source: serial
      serial:
        port: /dev/ttyUSB0
        baud: 9600
        poll: "R"  # it answers only on request
      poll_period: 0.5
      detector: threshold  # it is fast, and has no baseline to speak of
      threshold: 2000.0  # it answers in ppb; choose it with `olfactory-pursuit detect`
      x: 0.2

    base: holonomic
    drive:
      # Always give these two: `auto` is the paper's ideal robot.
      max_speed: 0.4
      max_acceleration: 0.8
      radius: 0.3

    # Only a rehearsal reads the rest: gas in a room with a gentle draught.
    odor:
      plume: filaments
    sim:
      flow:
        speed: 0.3
      gas_scale: 1000.0  # ppb
