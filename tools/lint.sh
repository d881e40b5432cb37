#!/usr/bin/env bash
# Checks the format and lints of the files named, or of all that git tracks.
# clang-tidy reads the compile commands that tools/test.sh leaves in build/.
set -euo pipefail
cd "$(dirname "$0")/.."

tools/setup.sh lint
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
check '\.py$' "$python_tools/bin/mypy"

# Clang cannot read GCC's precompiled headers. Without them it also finds any missing include.
mkdir -p build/lint
sed -E 's/ -Winvalid-pch| -include [^ ]*cmake_pch\.hxx//g' build/compile_commands.json >build/lint/compile_commands.json
check '\.cpp$' --max-args=1 --max-procs="$(nproc)" clang-tidy -p build/lint --quiet --extra-arg=-Wno-error \
    --extra-arg=-fno-caret-diagnostics
exit "$status"
