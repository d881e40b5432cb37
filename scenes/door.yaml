# yaml-language-server: $schema=scene.schema.json
# Three rooms in a row. A door slides open and lets the middle room's light in, while a lamp is carried past.
# The walls cull the fixed lamps; the door and the carried lamp are traced in full.
#   lamplight render door.yaml -o 'out/door.##.png'
version: 1
animation: {frames: 1-48, fps: 24}
camera: {position: [-5.4, 1.5, 2.5], look_at: [0, 1.1, -0.3], fov: 50}
image: {size: [640, 360]}
render: {spp: 64, bounces: 4}

materials:
  plaster: {color: [0.7, 0.68, 0.64]}
  boards: {color: [0.35, 0.22, 0.12], specular: 1, roughness: 0.45}
  paint: {color: [0.05, 0.25, 0.3]}
  brass: {color: [0.9, 0.7, 0.35], metallic: 1, roughness: 0.3}

x-wall: &wall {material: plaster}

objects:
  - {name: floor, box: {min: [-6.2, -0.2, -3.2], max: [10.4, 0, 3.2]}, material: boards}
  - {name: ceiling, box: {min: [-6.2, 3, -3.2], max: [10.4, 3.2, 3.2]}, <<: *wall}
  - {name: north wall, box: {min: [-6.2, 0, -3.2], max: [10.4, 3, -3]}, <<: *wall}
  - {name: south wall, box: {min: [-6.2, 0, 3], max: [10.4, 3, 3.2]}, <<: *wall}
  - {name: west wall, box: {min: [-6.2, 0, -3], max: [-6, 3, 3]}, <<: *wall}
  - {name: east wall, box: {min: [10.2, 0, -3], max: [10.4, 3, 3]}, <<: *wall}
  - {name: far partition, box: {min: [5, 0, -3], max: [5.2, 3, 3]}, <<: *wall}
  - {name: left of doorway, box: {min: [0, 0, -3], max: [0.2, 3, -0.6]}, <<: *wall}
  - {name: right of doorway, box: {min: [0, 0, 0.6], max: [0.2, 3, 3]}, <<: *wall}
  - {name: lintel, box: {min: [0, 2.2, -0.6], max: [0.2, 3, 0.6]}, <<: *wall}
  - name: door
    box: {min: [-0.08, 0, -0.7], max: [-0.01, 2.3, 0.7]}
    material: paint
    translate: {keys: {1: [0, 0, 0], 36: [0, 0, 1.35]}, interpolation: smooth}
  - {name: plinth, box: {min: [-2.2, 0, -1.3], max: [-1.7, 0.7, -0.8]}, <<: *wall}
  - {name: globe, sphere: {center: [-1.95, 1, -1.05], radius: 0.3}, material: brass}

lights:
  - {name: middle room, type: rect, position: [2.4, 2.95, 0], size: 0.6, radiance: [110, 80, 45]}
  - {name: alcove, type: sphere, position: [4.2, 2, -2.4], radius: 0.1, radiance: [150, 110, 60]}
  - {name: far room, type: rect, position: [7.7, 2.95, 0], size: 0.6, radiance: 60}
  - name: carried lamp
    type: sphere
    radius: 0.06
    radiance: [160, 220, 340]
    position: {keys: {1: [-4, 1.8, -2], 24: [-2.6, 2, 0], 48: [-1, 1.8, 2]}, interpolation: smooth}
