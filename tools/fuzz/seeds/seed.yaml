version: 1
animation: {frames: "1-4,6", fps: 24}
camera: eye
cameras:
  - {name: eye, position: {keys: {1: [0, 1, 6], 4: [1, 1, 5], 6: [2, 1, 5]}, interpolation: smooth}, look_at: [0, 1, 0]}
  - {position: [0, 9, 0], look_at: [0, 0, 0], up: [0, 0, -1], height: 4}
image: {size: [64, 32], exposure: auto}
render: {spp: 4, bounces: 2, seed: 1, integrator: path, clamp: 9, irradiance: {error: 0.2, max_spacing: 8}}
background: {file: seed.tga, scale: 2}
materials:
  a: &a {color: [0.7, 0.7, 0.7], alpha: 0.5, thin: true, color_texture: {file: seed.tga, scale: 2, wrap: clamp}}
  b: {<<: *a, emission: 2}
objects:
  - {file: seed.obj, up: z, units: mm, rotate: [0, 30, 0], scale: 2}
  - {file: seed.gltf, scene: 0, name: model}
  - {box: {min: [0, 0, 0], max: [1, 2, 3]}, material: b}
lights:
  - {type: rect, position: [0, 3, 0], direction: [0, -1, 0], size: [1, 1], radiance: 20}
  - {type: spot, position: [6, 3, 0], intensity: {keys: {1: 0, 3: 5}}, inner_angle: 20}
