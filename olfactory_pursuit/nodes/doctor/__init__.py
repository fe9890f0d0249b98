"""Names what is wrong with a live graph."""
