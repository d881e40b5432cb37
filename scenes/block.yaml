# yaml-language-server: $schema=scene.schema.json
# A block of houses with 10 street lamps.
# The model comes from: lamplight-scenes block -o block.glb
version: 1
image: {size: [1280, 720], exposure: 0}
render: {spp: 16, bounces: 4}
objects:
  - file: block.glb
