version: 1
camera: {position: {keys: {1: [0, 6, 7], 4: [1, 6, 7]}}, look_at: [0, 0, 0], fov: 40}
image: {size: [12, 8], exposure: auto}
render: {spp: 48, bounces: 1, culling: on, octree_depth: 4}
objects:
  - {name: floor, box: {min: [-6, -0.5, -4], max: [6, 0, 4]}}
  - {name: wall, box: {min: [-0.3, -0.5, -4], max: [0.3, 3, 4]}}
lights:
  - {name: west, type: sphere, position: [-3, 1.5, 0], radius: 0.1, radiance: 200}
  - {name: east, type: point, position: [3, 1.5, 0], intensity: 5}
