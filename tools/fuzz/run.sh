#!/bin/bash
# Builds the fuzzers with Clang under ASan and UBSan, and runs each. Inputs that fail are kept in build-fuzz/run.
# Usage: tools/fuzz/run.sh [SECONDS_EACH [FORMAT...]]
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
seconds=${1:-60}
formats=("${@:2}")
((${#formats[@]})) || formats=(yaml gltf glb obj mtl ply hdr ies ldt)

build=$root/build-fuzz
cmake -S "$root" -B "$build" -G Ninja -DCMAKE_CXX_COMPILER=clang++ \
    -DLAMPLIGHT_SANITIZE=address,undefined,fuzzer-no-link
cmake --build "$build" --target "${formats[@]/#/fuzz_}"

mkdir -p "$build/run"
cd "$build/run"
# The seeds name one another.
cp "$root"/tools/fuzz/seeds/* .
for format in "${formats[@]}"; do
    mkdir -p "corpus-$format"
    cp "$root"/tools/fuzz/seeds/*."$format" "corpus-$format"
    "$build/fuzz_$format" "corpus-$format" -max_total_time="$seconds" -max_len=8192 -timeout=20 \
        -rss_limit_mb=4096 -artifact_prefix="$format-" -print_final_stats=1
done
