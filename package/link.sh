#!/bin/sh
# Builds OUT/libhuffman.a and OUT/libhuffman.so, whose exports are weak and whose other names are
# hidden. docs/design.md says why.
#
# usage: link.sh OUT SONAME HEADER...     (with CARGO, CC, LD, OBJCOPY and AR in the environment)
set -eu
out=$1 soname=$2
shift 2
# Set here, so that no cargo configuration can send the build elsewhere.
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-target}"
built=$CARGO_TARGET_DIR/release

# $CC and the others may hold flags too, so they are split on purpose.
can_prelink() {
    $LD --help 2>/dev/null | grep -q -e --force-group-allocation &&
        $OBJCOPY --help 2>/dev/null | grep -q -e --weaken-symbols
}

if can_prelink; then
    # With an rlib among the crate types, cargo would turn link-time optimisation off.
    $CARGO rustc --locked --release --package huffman --lib --crate-type staticlib
    sh "$(dirname "$0")/exports.sh" "$@" >"$out/exports.txt"
    # shellcheck disable=SC2046 # one word for each name
    $LD -r --gc-sections --force-group-allocation $(sed 's/^/--require-defined=/' "$out/exports.txt") \
        "$built/libhuffman.a" -o "$out/huffman.o"
    $OBJCOPY --strip-unneeded -R .llvmbc -R .llvmcmd --keep-global-symbols="$out/exports.txt" "$out/huffman.o"
    # Not --weaken, which would weaken the references to malloc too.
    $OBJCOPY --weaken-symbols="$out/exports.txt" "$out/huffman.o"
    # Not -Bsymbolic, which would give the library counters apart from the program's.
    $CC -shared -Wl,-z,defs -Wl,-soname,"$soname" "$out/huffman.o" -pthread -ldl -o "$out/libhuffman.so"
    rm -f "$out/libhuffman.a"
    $AR rcs "$out/libhuffman.a" "$out/huffman.o"
else
    echo "GNU ld or objcopy is missing, so these are rustc's own libraries: your modules cannot" \
        "replace ours, make diagnose will not work, and the archive is larger and exports Rust's runtime."
    $CARGO build --locked --release --package huffman --lib
    shared=$built/libhuffman.so
    [ -e "$shared" ] || shared=$built/libhuffman.dylib
    rm -f "$out/huffman.o"
    cp "$shared" "$out/libhuffman.so"
    cp "$built/libhuffman.a" "$out/libhuffman.a"
fi
ln -sf libhuffman.so "$out/$soname"
