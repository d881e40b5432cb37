# yaml-language-server: $schema=scene.schema.json
# An office with four downlights and a desk lamp.
#   lamplight lux room.yaml -o room.csv --plot room.svg
#   lamplight render room.yaml --view false-color -o lux.png
#   lamplight render room.yaml --aov groups -o room.exr
version: 1
camera: {position: [2.6, 1.7, 2.3], look_at: [-0.6, 1, -1], fov: 60}
image: {size: [960, 540], exposure: auto}
render: {bounces: 8}
materials:
  paint: {color: 0.7}
  carpet: {color: [0.18, 0.2, 0.24]}
  oak: {color: [0.5, 0.33, 0.18], specular: 1, roughness: 0.4}
  screen: {color: 0.02, emission: [90, 110, 150], group: screens}
objects:
  - {name: room, box: {min: [-3, -0.01, -2.5], max: [3, 2.8, 2.5]}, material: paint}
  - {name: carpet, box: {min: [-3, 0, -2.5], max: [3, 0, 2.5]}, material: carpet}
  - {name: desk, box: {min: [-1.8, 0.71, -1.6], max: [0.2, 0.75, -0.7]}, material: oak}
  - {name: left leg, box: {min: [-1.8, 0, -1.6], max: [-1.76, 0.71, -0.7]}, material: oak}
  - {name: right leg, box: {min: [0.16, 0, -1.6], max: [0.2, 0.71, -0.7]}, material: oak}
  - {name: screen, box: {min: [-1.1, 0.8, -1.5], max: [-0.5, 1.15, -1.5]}, material: screen}
x-downlight: &downlight {type: disk, radius: 0.1, profile: downlight.ies, group: ceiling}
lights:
  - {<<: *downlight, position: [-1.5, 2.79, -1.2]}
  - {<<: *downlight, position: [1.5, 2.79, -1.2]}
  - {<<: *downlight, position: [-1.5, 2.79, 1.2]}
  - {<<: *downlight, position: [1.5, 2.79, 1.2]}
  - {type: spot, position: [-1.5, 1.25, -1.2], intensity: 150, color: [1, 0.75, 0.5], outer_angle: 60, group: desk}
sensors:
  - {name: work plane, min: [-2.5, 0.76, -2], max: [2.5, 0.76, 2], spacing: 0.5, normal: [0, 1, 0]}
  - {name: face, position: [-0.8, 1.2, -0.4], normal: [0, 0, -1]}
