#!/usr/bin/env bash
# Writes this folder's files with the second release, which is commit 84518c4.
#   tests/released/second/make.sh ITS_PROGRAM
set -euo pipefail
program=$(realpath "$1")
cd "$(dirname "$0")"

"$program" render ../scene.yaml --frames 1 -o '#.exr' -o '#.png' --overwrite
# So large a picture has a learned light field.
"$program" render ../scene.yaml --frames 1 --size 180x150 --spp 64 --crop 60,40,61,41 --cache cache -o /tmp/crop.$$.exr
rm /tmp/crop.$$.exr

# Nobody reads the pipe, so the program stops short of the image, with 32 samples saved.
mkfifo 2.exr
timeout --signal KILL 5 "$program" render ../scene.yaml --frames 2 --checkpoint-interval 0 -o 2.exr || true
rm 2.exr
