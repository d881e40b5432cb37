# yaml-language-server: $schema=scene.schema.json
# The demo: a lane at dusk, lit by its lamps, shops and windows.
# The model, with its camera, comes from: lamplight-scenes street -o street.glb
version: 1
image: {size: [960, 540], exposure: 0}
render: {spp: 16, bounces: 4}
background: [0.02, 0.042, 0.12]
objects:
  - file: street.glb
