"""What a move is worth when the target is in plain sight."""
