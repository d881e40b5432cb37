#!/usr/bin/env bash
# Builds Lamplight, installs the peers from PyPI into a virtual environment, and runs the benchmark.
# Arguments go to the benchmark; try --help.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
venv=${LAMPLIGHT_BENCHMARK_VENV:-$root/.venv-benchmark}

if [[ ! -d $venv ]]; then
    "$root/tools/setup.sh" build benchmark blender
    python3 -m venv "$venv"
    "$venv/bin/pip" install flip-evaluator==1.7 numpy==1.26.4 OpenEXR==3.5.5
    for peer in bpy==5.0.1 pyluxcore==2.11.2 mitsuba==3.9.1 pyradiance==1.3.1; do
        "$venv/bin/pip" install "$peer" || echo "$peer cannot be installed; the tables will say so" >&2
    done
fi
cmake -S "$root" -B "$root/build" -DLAMPLIGHT_ASSERTIONS=OFF >&2
cmake --build "$root/build" --parallel "$(nproc)" --target lamplight lamplight-scenes export_scene relative_mse >&2
PYTHONPATH=$root/tools exec "$venv/bin/python" -m benchmark "$@"
