# Shared by guided.sh and sanitised.sh.

PYTHON=${PYTHON:-python3}
project=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# build_in FOLDER COMPILER FLAGS: copies the sources there, builds them under ASan and UBSan, and stays there.
build_in() {
    mkdir -p "$1"
    tar -C "$project" --ignore-failed-read --exclude='*.so' --exclude=__pycache__ -c csrc fuzz mpegdc tests setup.py pyproject.toml README.md |
        tar -C "$1" -x
    cd "$1"
    CC=$2 LDSHARED="$2 -shared" MPEGDC_DEBUG=1 \
        CFLAGS="-O1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all $3" \
        "$PYTHON" setup.py build_ext --inplace >build.log 2>&1 || { cat build.log; return 1; }
}

# Python's own allocator would hide overruns. Fresh memory is filled with NaN, so that reading it shows in results.
export PYTHONMALLOC=malloc OMP_NUM_THREADS=1 UBSAN_OPTIONS=print_stacktrace=1
export ASAN_OPTIONS=detect_leaks=0:malloc_fill_byte=255:max_malloc_fill_size=1048576:malloc_context_size=2:quarantine_size_mb=32
