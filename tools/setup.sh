#!/usr/bin/env bash
# Installs what is missing from the named sections of packages.txt (default: build).
set -euo pipefail
list=$(dirname "$0")/packages.txt
(($# > 0)) || set -- build

packages=()
for section in "$@"; do
    if ! grep -qxF -- "[$section]" "$list"; then
        echo "$0: $list has no section \"$section\"; choose from $(grep -o "^\[.*" "$list" | xargs)" >&2
        exit 2
    fi
    mapfile -t -O "${#packages[@]}" packages < <(
        awk -v wanted="[$section]" '/^\[/ { inside = $1 == wanted; next } inside && /^[a-z]/ { print $1 }' "$list")
done

if ! command -v apt-get >/dev/null; then
    echo "$0: no apt-get here; going on as if the equivalents of these were installed: ${packages[*]}" >&2
    exit 0
fi

missing=()
for package in "${packages[@]}"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

echo "Installing ${missing[*]}" >&2
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300)
((EUID == 0)) || apt=(sudo "${apt[@]}")
"${apt[@]}" update || echo "$0: some package lists could not be fetched; trying with the others" >&2
"${apt[@]}" install -y --no-install-recommends "${missing[@]}"
