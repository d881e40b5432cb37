#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests.
#   tools/test.sh [--sanitize] [CMAKE_OPTION...]
# --sanitize builds in build-sanitize/, under the address and undefined-behaviour sanitizers.
set -euo pipefail
cd "$(dirname "$0")/.."

build=build
if [[ ${1:-} == --sanitize ]]; then
    build="build-sanitize"
    set -- -DLAMPLIGHT_SANITIZE=address,undefined,float-cast-overflow "${@:2}"
fi

tools/setup.sh build test
cmake -S . -B "$build" -DLAMPLIGHT_TESTS=ON -DLAMPLIGHT_ASSERTIONS=ON "$@"
cmake --build "$build" --parallel "$(nproc)"
ctest --test-dir "$build" --output-on-failure --parallel "$(nproc)"
