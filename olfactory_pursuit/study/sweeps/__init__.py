"""Many worlds side by side, stored in a folder that can be resumed."""
