#!/usr/bin/env bash
# Installs what is missing from the named sections of packages.txt (default: build).
set -euo pipefail
list=$(dirname "$0")/packages.txt
(($# > 0)) || set -- build

column=1
command -v apt-get >/dev/null || ! command -v dnf >/dev/null || column=2
as_root=()
((EUID == 0)) || as_root=(sudo)

packages=()
for section in "$@"; do
    if ! grep -qxF -- "[$section]" "$list"; then
        echo "$0: $list has no section \"$section\"; choose from $(grep -o "^\[.*" "$list" | xargs)" >&2
        exit 2
    fi
    mapfile -t -O "${#packages[@]}" packages < <(
        awk -v wanted="[$section]" -v column=$column \
            '/^\[/ { inside = $1 == wanted; next } inside && /^[a-z]/ && $column != "-" { print $column }' "$list")
done

if ((column == 2)); then
    rpm --query --whatprovides "${packages[@]}" >/dev/null || "${as_root[@]}" dnf install -y "${packages[@]}"
    exit
fi
if ! command -v apt-get >/dev/null; then
    echo "$0: no apt-get here; going on as if the equivalents of these were installed: ${packages[*]}" >&2
    exit 0
fi

missing=()
for names in "${packages[@]}"; do
    IFS="|" read -ra choices <<<"$names"
    [[ $'\n'$(dpkg-query -W -f '${db:Status-Status}\n' "${choices[@]}" 2>/dev/null || true) == *$'\ninstalled'* ]] ||
        missing+=("$names")
done
((${#missing[@]} > 0)) || exit 0

apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300)
"${apt[@]}" update || echo "$0: some package lists could not be fetched; trying with the others" >&2
for i in "${!missing[@]}"; do
    IFS="|" read -ra choices <<<"${missing[i]}"
    for name in "${choices[@]}"; do
        missing[i]=$name
        [[ -z $(apt-cache show --no-all-versions "$name" 2>/dev/null) ]] || break
    done
done
echo "Installing ${missing[*]}" >&2
"${apt[@]}" install -y --no-install-recommends "${missing[@]}"
