# yaml-language-server: $schema=scene.schema.json
# A residential area with 459 street lamps.
# First make the model: lamplight-scenes residential -o residential.glb
version: 1
image: {size: [1280, 720], exposure: 0}
render: {spp: 16, bounces: 4}
objects:
  - file: residential.glb
