#!/usr/bin/env bash
# Checks the format and lints of the files named, or of all that git tracks.
set -euo pipefail
cd "$(dirname "$0")/.."

tools/setup.sh build test lint
if (($# > 0)); then files=("$@"); else mapfile -d '' files < <(git ls-files -z); fi

status=0
# Runs a command on the files whose names match a pattern: check PATTERN XARGS_ARGUMENT...
check() {
    printf '%s\0' "${files[@]}" | { grep -zE "$1" || true; } | xargs -0 --no-run-if-empty "${@:2}" || status=1
}

check '\.[ch]pp$' clang-format --dry-run --Werror
check '\.sh$|^\.ci/run$' shellcheck

python_tools=${LAMPLIGHT_LINT_VENV:-.venv-lint}
if [[ ! -x $python_tools/bin/mypy ]]; then
    python3 -m venv "$python_tools"
    "$python_tools/bin/pip" install --quiet -r tools/lint-requirements.txt
fi
check '\.py$' "$python_tools/bin/ruff" check --quiet
check '\.py$' "$python_tools/bin/ruff" format --quiet --diff
check '^tools/.*\.py$' "$python_tools/bin/mypy"

# Headers take most of clang-tidy's time, so the whole project is read a folder at a time, as it is built.
unity=$(($# == 0))
build=build/lint-$unity
cmake -S . -B $build -DLAMPLIGHT_TESTS=ON -DLAMPLIGHT_ASSERTIONS=ON -DLAMPLIGHT_UNITY=$unity \
    -DLAMPLIGHT_FETCH_DENOISER=OFF -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON >/dev/null
((!unity)) || mapfile -t files < <(sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' $build/compile_commands.json)
check '\.c(pp|xx)$' --max-args=1 --max-procs="$(nproc)" clang-tidy -p $build --config-file=.clang-tidy --quiet \
    --extra-arg=-Wno-error --extra-arg=-fno-caret-diagnostics
exit "$status"
