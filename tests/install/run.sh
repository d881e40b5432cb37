#!/usr/bin/env bash
# Tries each way to install Lamplight, from outside the checkout.
#   tests/install/run.sh BUILD_FOLDER
set -euo pipefail
source=$(realpath "$(dirname "$0")/../..")
build=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
set -x

# try_program PREFIX
try_program() {
    rm -f street.png
    "$1/bin/lamplight" render "$1/share/lamplight/scenes/street.yaml" --size 32x18 --spp 1 --denoise on \
        -o street.png
    test -s street.png
    [[ ! -d $build/oidn ]] || test -s "$1/share/doc/lamplight/open-image-denoise/LICENSE.txt"
    for file in doc/lamplight/LICENSE man/man1/lamplight.1 bash-completion/completions/lamplight \
        lamplight/lamplight-blender.zip; do test -s "$1/share/$file"; done
    "$1/bin/lamplight-slurm" --help >/dev/null
}

# try_example FOLDER CMAKE_OPTION...
try_example() {
    cmake -S "$work/my prefix/share/lamplight/examples/visibility" -B "$@"
    cmake --build "$1" --parallel "$(nproc)"
    diff <("$1/behind_the_wall") <(printf '%s\n' "x = -6: maybe visible" "x = 6: hidden")
    if grep -E 'embree_DIR|OpenImageIO' "$1/CMakeCache.txt"; then return 1; fi
}

cmake --install "$build" --prefix "$work/my prefix"
try_program "$work/my prefix"
try_example found -DCMAKE_PREFIX_PATH="$work/my prefix"

# A repository of its own, so that this also works in a tarball and sees what is not yet committed.
mkdir repository
cp -r "$source"/{CMakeLists.txt,cmake,visibility} repository
git -C repository init --quiet --initial-branch=main
git -C repository add .
git -C repository -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit --quiet -m Test
try_example fetched -DLAMPLIGHT_GIT_URL="file://$work/repository"

if command -v dpkg-shlibdeps; then
    cpack --config "$build/CPackConfig.cmake" -B package
    depends=$(dpkg-deb --field package/lamplight_*.deb Depends)
    for library in libembree libopenimageio libtbb libyaml-cpp; do [[ $depends == *"$library"* ]]; done
    dpkg-deb --extract package/lamplight_*.deb unpacked
    try_program "$work/unpacked/usr"
fi
