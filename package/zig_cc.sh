#!/bin/sh
# A C compiler and linker for one target, without the options of rustc's that zig does not know.
#
# usage: zig_cc.sh ZIG TARGET ARGUMENT...
set -eu
zig=$1 target=$2
shift 2
# Build scripts ask these of a compiler, and zig refuses them beside a target.
case $* in
--version) exec "$zig" cc --version ;;
-\?) exit 1 ;;
esac
for argument; do
    shift
    case $argument in
    --target=* | -fuse-ld=* | -B*/gcc-ld | -Wl,--fix-cortex-a53-843419 | -Wl,-O1 | -lgcc_s) ;;
    *) set -- "$@" "$argument" ;;
    esac
done
# zig's own unwinder stands in for libgcc's.
exec "$zig" cc -target "$target" -Qunused-arguments "$@" -lunwind
