# yaml-language-server: $schema=scene.schema.json
# Ten seconds' walk down the demo's lane. Only the camera moves, so one visibility pass serves every frame.
#   lamplight render walk.yaml -o 'out/walk.####.png'
version: 1
animation: {frames: 1-240, fps: 24}
camera:
  fov: 48
  position:
    interpolation: smooth
    keys: {1: [-0.8, 1.6, 0], 120: [0.2, 1.6, -9], 240: [0.9, 1.6, -18]}
  look_at:
    interpolation: smooth
    keys: {1: [0.5, 7, -40], 100: [-7, 4, -26], 240: [10, 13, -82]}
image: {size: [960, 540], exposure: 0}
render: {spp: 32, bounces: 4}
background: [0.02, 0.042, 0.12]
objects:
  - file: street.glb
