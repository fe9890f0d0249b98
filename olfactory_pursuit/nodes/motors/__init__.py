"""The two ways to the base's motors, and what the guard needs to stop either."""
