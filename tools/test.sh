#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests.
#   tools/test.sh [--only FOLDER,... | --sanitize | --sanitize-threads] [CMAKE_OPTION...]
# --only takes just those folders of tests/. --sanitize runs the quick tests under the address and
# undefined-behaviour sanitizers, and --sanitize-threads those that use threads under ThreadSanitizer. Each of
# these two has a build folder of its own.
set -euo pipefail
cd "$(dirname "$0")/.."

build=build
programs=()
case ${1:-} in
    --only)
        IFS=, read -ra programs <<<"${2:?name folders of tests/, as in --only culling,lights}"
        shift 2
        ;;
    --sanitize)
        build="build-sanitize"
        programs=(batch combinations core culling film geometry import integrators irradiance lights output pvs report
            sampling scene visibility)
        export LSAN_OPTIONS="suppressions='$PWD/tests/known_leaks.txt'" LAMPLIGHT_SEEDS=${LAMPLIGHT_SEEDS:-1-4}
        set -- -DLAMPLIGHT_SANITIZE=address,undefined,float-cast-overflow "${@:2}"
        ;;
    --sanitize-threads)
        build="build-sanitize-threads"
        programs=(culling irradiance training visibility)
        export TSAN_OPTIONS="suppressions='$PWD/tests/known_races.txt' ${TSAN_OPTIONS:-}"
        set -- -DLAMPLIGHT_SANITIZE=thread -DLAMPLIGHT_FETCH_DENOISER=OFF "${@:2}"
        ;;
esac
targets=("${programs[@]/#/test_}")

tools/setup.sh build test
cmake -S . -B "$build" -DLAMPLIGHT_TESTS=ON -DLAMPLIGHT_ASSERTIONS=ON "$@"
cmake --build "$build" --parallel "$(nproc)" --target "${targets[@]:-all}"
ctest --test-dir "$build" --output-on-failure --parallel "$(nproc)" --tests-regex "^($(IFS="|" && echo "${programs[*]:-.*}"))\$"
