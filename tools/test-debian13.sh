#!/usr/bin/env bash
# Runs the tests with Clang, Embree 4 and Catch2 3, in a Debian 13 root that it makes and keeps. Run it as root.
# With micromamba on the PATH, fmt is conda-forge's version 11 too.
#   tools/test-debian13.sh [ROOT_FOLDER]
set -euo pipefail
cd "$(dirname "$0")/.."
root=$(realpath -m "${1:-build-debian13}")

tools/setup.sh debootstrap
[[ -x $root/usr/bin/apt-get ]] || debootstrap --variant=minbase trixie "$root"
options=(-DCMAKE_CXX_COMPILER=clang++ -DLAMPLIGHT_WERROR=ON)
if command -v micromamba >/dev/null; then
    [[ -d $root/opt/fmt ]] || micromamba create --yes --quiet --no-deps --prefix "$root/opt/fmt" -c conda-forge fmt=11.2.0
    options+=(-Dfmt_DIR=/opt/fmt/lib/cmake/fmt -DCMAKE_INSTALL_RPATH=/opt/fmt/lib)
fi

mkdir -p "$root/src/build"
git ls-files -z | tar --create --null --files-from=- | tar --extract --directory="$root/src"
# The denoiser that the host has fetched serves there too.
[[ ! -d build/oidn ]] || cp -r build/oidn "$root/src/build/"
# shellcheck disable=SC2016 # The inner shell expands these.
unshare --mount sh -c 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" && exec chroot "$0" "$@"' "$root" \
    env -i PATH=/usr/sbin:/usr/bin HOME=/root sh -c '
        set -e
        cd /src
        tools/setup.sh build clang
        # OpenImageIO has a copy of fmt, which must be of the same version.
        [ ! -d /opt/fmt ] || cp /opt/fmt/include/fmt/* /usr/include/OpenImageIO/detail/fmt/
        tools/test.sh "$@"' sh "${options[@]}"
