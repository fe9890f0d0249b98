# An invented floor of 17 m × 12 m, with rooms and furniture: seed 4 of benchmark/buildings.py.
image: workshop.png
mode: trinary
resolution: 0.05
origin: [-0.2, -0.2, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
