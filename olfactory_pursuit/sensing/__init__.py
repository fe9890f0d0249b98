"""From a sensor's raw readings to one sample for each step."""
