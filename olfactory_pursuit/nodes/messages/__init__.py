"""ROS messages, to and from plain values."""
