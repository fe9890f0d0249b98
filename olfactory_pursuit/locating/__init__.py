"""Where is the source, given a log? The log is played to the robot's own `Searcher`."""
