"""Air that goes round corners: the wind over the floor, and the odor that it carries."""
