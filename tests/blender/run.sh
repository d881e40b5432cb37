#!/usr/bin/env bash
# Tests the add-on of a build in Blender's module, which it installs from PyPI: tests/blender/run.sh BUILD
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
venv=${LAMPLIGHT_BLENDER_VENV:-$root/.venv-blender}

"$root/tools/setup.sh" blender
if ! "$venv/bin/python" -c "import bpy" 2>/dev/null; then
    python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet bpy==5.0.1
fi
# Blender chatters on standard output.
"$venv/bin/python" "$root/tests/blender/addon_check.py" "$@" >/dev/null
