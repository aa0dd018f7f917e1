#!/bin/sh
# Runs `make dist` for each architecture with tools for an old glibc, and leaves the tarballs in BUILD.
#
# usage: release.sh BUILD VERSION ARCH...
set -eu
mkdir -p "$1/release"
build=$(cd "$1" && pwd) work=$1/release version=$2
shift 2
for arch; do
    sh package/cross_tools.sh "$build/release/tools" "$arch"
    bin=$build/release/tools/$arch/bin name=libhuffman-$version-linux-$arch
    upper=$(echo "$arch" | tr '[:lower:]' '[:upper:]')
    (
        export CARGO_BUILD_TARGET="$arch-unknown-linux-gnu" "CARGO_TARGET_${upper}_UNKNOWN_LINUX_GNU_LINKER=$bin/zig-cc"
        [ ! -e "$bin/cross-rustc" ] || export RUSTC="$bin/cross-rustc" CARGO_TARGET_DIR="$build/release/target"
        # The tools are found by name, so that the checkout's path may hold a space.
        PATH=$bin:$PATH
        make dist BUILD="$work/$arch" TOP="$work/$arch" DIST="$name" CC=zig-cc LD=cross-ld NM=cross-nm \
            OBJCOPY=cross-objcopy AR=cross-ar CFLAGS=-O2 LDFLAGS='-s -Wl,--gc-sections'
    )
    cp "$work/$arch/$name.tar.gz" "$build"
done
