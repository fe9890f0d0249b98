"""From places to velocities, within the base's limits and short of obstacles."""
