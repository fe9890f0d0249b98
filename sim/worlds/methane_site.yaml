# For `locate`: a leak on open ground of 142 × 102 m round (0, 0), watched by methane sensors that
# read in ppm about once a minute, and an anemometer. docs/locate.md says how to fit it to your site.
/**:
  ros__parameters:
    arena:
      width: 71
      height: 51
      cell: 2.0
      boundary: walls
      x: 0.0  # auto, for both, puts the arena round the log's places
      y: 0.0
    step_period: 60.0

    target:
      speed: 0.0
      persistence: 600.0  # of no effect until you give it a speed
      capture_radius: 10.0  # `confidence` is the chance of a source this near to the estimate
    odor:
      length_scale: 50.0  # the simulator's alone; it must be over half a cell
    air:
      model: open
    search:
      start: uniform
    capture:
      source: belief

    sensor:
      detector: baseline  # each sensor's own background, about 2 ppm, is followed
      threshold: 0.5  # a reading this far above it is a detection
    wind:
      source: topic
