#!/bin/bash
# Usage: fuzz/guided.sh FOLDER [SECONDS]
#
# Fuzzes the containers, the parser, the DC methods and the plans with coverage guidance under ASan and UBSan, for 30
# minutes by default. Needs clang with its sanitiser headers, and a PYTHON with Cython, atheris and the test extra.
# FOLDER, outside the project, keeps the build and the corpus from run to run. A finding ends the run and is saved
# in FOLDER/findings; give its path instead of SECONDS to run it again. MPEGDC_PORTABLE=1 fuzzes the portable kernels.
set -euo pipefail
source "$(dirname "$0")/common.sh"
folder=$(realpath -m "${1:?give a folder to work in}")
if [[ -f ${2:-} ]]; then
    arguments=("$(realpath "$2")")
else
    arguments=("$folder/corpus" "-max_total_time=${2:-1800}")
fi

build_in "$folder/tree" clang "-fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp,stack-depth"
mkdir -p "$folder/corpus" "$folder/findings"
runtime=$("$PYTHON" -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so
[[ -e $folder/corpus/seed-0 ]] || LD_PRELOAD=$runtime "$PYTHON" -m fuzz.seeds "$folder/corpus"
LD_PRELOAD=$runtime "$PYTHON" -m fuzz.guided "${arguments[@]}" \
    -artifact_prefix="$folder/findings/" -max_len=12000 -timeout=60 -print_final_stats=1
