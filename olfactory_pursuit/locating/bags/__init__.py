"""Reads a survey from a ROS 1 or ROS 2 bag. It needs the library rosbags, and no ROS."""
