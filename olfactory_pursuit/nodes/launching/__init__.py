"""Starts the nodes and watches over them, for `sim` and the launch files."""
