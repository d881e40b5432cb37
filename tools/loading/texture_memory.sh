#!/usr/bin/env bash
# Renders a hall with sixty 4K textures, and fails if that takes over 1 GB.
# Usage: tools/loading/texture_memory.sh BUILD_FOLDER [RENDER_FLAG...]
set -euo pipefail

build=${1:?name the build folder}
hall=$build/textured-hall
cmake --build "$build" -t lamplight textured_hall >/dev/null
[[ -f $hall/written ]] || { "$build/textured_hall" "$hall" && touch "$hall/written"; }
"$build/lamplight" render "$hall/hall.yaml" --spp 4 -o "$hall/hall.exr" --stats "$hall/stats.json" "${@:2}"
bytes=$(sed -n 's/.*"peak_memory_bytes": *\([0-9]*\).*/\1/p' "$hall/stats.json")
echo "peak memory: $((bytes / 1000000)) MB, with $(du -s --block-size=MB "$hall" | cut -f1) of files"
((bytes <= 1000000000))
