#!/bin/bash
# For CI: builds a copy of the project with gcc under ASan and UBSan, and runs a short seeded mutation test on it,
# with the vector kernels and with their portable twins. PYTHON names a Python with Cython and the test extra.
set -euo pipefail
source "$(dirname "$0")/common.sh"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

build_in "$folder" gcc -gtoggle  # no debug information, which takes long to make
runtime="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libubsan.so)"
for portable in 0 1; do
    MPEGDC_PORTABLE=$portable LD_PRELOAD=$runtime "$PYTHON" -m fuzz.mutate 300 "$portable"
done
