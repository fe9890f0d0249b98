"""The way to the base's motors."""
