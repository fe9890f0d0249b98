"""The belief for open ground, in a wind that swings. docs/locate.md explains it."""
