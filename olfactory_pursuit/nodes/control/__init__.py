"""What grid_controller decides whoever drives: start, stop, capture, and where the arena lies."""
