"""The command `train`: it makes a `best` for one world, or the networks that are shipped."""
