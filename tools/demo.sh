#!/usr/bin/env bash
# Installs what is missing, builds build/lamplight and renders the demo to out/street.png.
# Arguments go to `lamplight render`.
set -euo pipefail
cd "$(dirname "$0")/.."

tools/setup.sh build
cmake -S . -B build -DLAMPLIGHT_ASSERTIONS=OFF
cmake --build build --parallel "$(nproc)" --target lamplight
build/lamplight render scenes/street.yaml --integrator irradiance -o out/street.png "$@"
