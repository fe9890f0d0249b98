"""Pictures of a pursuit, for those without RViz. Only `picture` and its users need matplotlib."""
