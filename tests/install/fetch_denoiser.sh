#!/usr/bin/env bash
# Tries the way to the denoiser that a machine without a conda tool takes, on a local archive of the makers' layout.
set -euo pipefail
source=$(realpath "$(dirname "$0")/../..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
set -x

mkdir -p oidn-2/{lib,doc} project
touch oidn-2/doc/LICENSE.txt oidn-2/lib/{libtbb.so.12,libOpenImageDenoise{,_core,_device_cpu,_device_cuda}.so.2.3.3}
ln -s libOpenImageDenoise.so.2.3.3 oidn-2/lib/libOpenImageDenoise.so.2
tar czf oidn.tar.gz oidn-2
printf '%s\n' 'cmake_minimum_required(VERSION 3.25)' 'project(p NONE)' "include(\"$source/cmake/denoiser.cmake\")" \
    >project/CMakeLists.txt

# configure ARCHIVE CHECKSUM
configure() {
    cmake -S project -B build -DLAMPLIGHT_CONDA=OFF -DLAMPLIGHT_SYSTEM_OIDN=OFF \
        -DLAMPLIGHT_OIDN_ARCHIVE="file://$work/$1" -DLAMPLIGHT_OIDN_SHA256="$2" >log 2>&1
}
for archive in missing.tar.gz oidn.tar.gz; do
    configure "$archive" wrong
    grep 'will not be denoised' log
    test ! -e build/oidn
done
configure oidn.tar.gz "$(sha256sum oidn.tar.gz | cut -d' ' -f1)"
diff <(cd build/oidn && find . ! -type d | LC_ALL=C sort) - <<'END'
./lib/libOpenImageDenoise.so.2
./lib/libOpenImageDenoise.so.2.3.3
./lib/libOpenImageDenoise_core.so.2.3.3
./lib/libOpenImageDenoise_device_cpu.so.2.3.3
./licences/LICENSE.txt
END
