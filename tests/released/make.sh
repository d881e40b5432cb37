#!/usr/bin/env bash
# Writes this folder's files with the first release, which is commit 40ae990.
#   tests/released/make.sh ITS_PROGRAM
set -euo pipefail
program=$(realpath "$1")
cd "$(dirname "$0")"

"$program" render scene.yaml --frames 1 --cache cache -o '#.exr' -o '#.png' -o '#.jpg' --overwrite
"$program" render scene.yaml --frames 1 --integrator irradiance --quality draft --clamp 2.5 --aov depth,albedo \
    --time-limit 1000 -o 'cached.#.exr' --overwrite

# checkpoint OUTPUT FLAG...: nobody reads the pipe, so the program stops short of the image, with 32 samples saved.
checkpoint() {
    mkfifo "$1"
    timeout --signal KILL 5 "$program" render scene.yaml --frames 2 --checkpoint-interval 0 -o "$@" || true
    rm "$1"
}
checkpoint 2.exr
checkpoint layers.exr --aov albedo,depth,direct --crop 2,2,10,7
