# yaml-language-server: $schema=scene.schema.json
# A gallery of twelve rooms, with paintings, visitors and 23 lamps.
# The model comes from: lamplight-scenes gallery -o gallery.glb
version: 1
image: {size: [1280, 720], exposure: 0}
render: {spp: 16, bounces: 4}
objects:
  - file: gallery.glb
