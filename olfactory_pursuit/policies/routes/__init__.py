"""The part of `best` that plans whole routes between walls. See docs/best_in_buildings.md."""
