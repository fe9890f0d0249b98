# ir-sim's world: a living room of 6 m by 5 m. The robot's nodes never see this file.
world:
  width: 6.4
  height: 5.4
  offset: [-3.2, -2.7]
  step_time: 0.1
  sample_time: 0.5  # between two pictures
  collision_mode: stop

robot:
  kinematics: {name: diff}
  shape: {name: circle, radius: 0.11}
  state: [0, 0, 0]
  vel_min: [-0.22, -2.84]  # a TurtleBot3 Burger's limits
  vel_max: [0.22, 2.84]
  acce: [1.0, 4.0]
  sensors:
    - {name: lidar2d, range_min: 0.05, range_max: 3.5, angle_range: 6.2482, number: 180,
       noise: true, std: 0.01, alpha: 0.1}
  plot: {show_goal: false, show_trajectory: true}

obstacle:
  - {name: walls, state: [0, 0, 0], shape: {name: linestring,
     vertices: [[-3, -2.5], [3, -2.5], [3, 2.5], [-3, 2.5], [-3, -2.5]]}}
  - {name: sofa, state: [-1.2, 2.05, 0], shape: {name: rectangle, length: 2.0, width: 0.8}}
  - {name: table, state: [-1.25, 0.6, 0.2], shape: {name: rectangle, length: 1.0, width: 0.5}}
  - {name: shelf, state: [2.78, 0.9, 0], shape: {name: rectangle, length: 0.4, width: 1.6}}
  - {name: box, state: [0.95, -0.1, 0.6], shape: {name: rectangle, length: 0.45, width: 0.45}}
  - {name: armchair, state: [-1.7, -1.4, 0.8], shape: {name: rectangle, length: 0.8, width: 0.8}}
  - {name: plant, state: [1.3, 1.55, 0], shape: {name: circle, radius: 0.22}}
  - {name: stool, state: [0.2, -1.45, 0], shape: {name: circle, radius: 0.16}}
  - {name: lamp, state: [1.85, -1.35, 0], shape: {name: circle, radius: 0.05}}
