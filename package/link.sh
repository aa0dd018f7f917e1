#!/bin/sh
# Makes OUT/libNAME.a and OUT/libNAME.so from rustc's archive, which has every edition. Their
# exports are weak, and their other names are hidden. docs/design.md says why.
#
# usage: link.sh OUT NAME MAJOR LD NM OBJCOPY AR CC [LDFLAG...]
# shellcheck disable=SC2046,SC2086 # Tools may hold flags, and lists have one word for each name.
set -eu
out=$1 name=$2 major=$3 LD=$4 NM=$5 OBJCOPY=$6 AR=$7
shift 7
archive=$out/engine.a object=$out/$name.o list=$out/$name.exports
soname=lib$name.so.$major

headers=$(awk -v name="$name" '!/^#/ && $2 == name { print "include/" $3 "/*.h" }' package/editions.txt)
sh package/exports.sh $headers >"$list"
$NM -g "$archive" 2>/dev/null >"$list.all"

# An export that clashes with another edition's is in the archive under this library's prefix.
prefix=$(echo "${name#huffman-}__" | tr - _)
awk -v prefix="$prefix" 'NR == FNR { if ($2 != "") has[$3] = 1; next }
    { print ((prefix $1) in has ? prefix $1 : $1), $1 }' "$list.all" "$list" >"$list.renames"
cut -d ' ' -f 1 "$list.renames" >"$list.kept"
# own.NAME stays our function when NAME is a user's.
aliases=$(sed -n 's/.* U own\.\(.*\)/\1/p' "$list.all" | grep -Fx -f "$list.kept" | sed 's/.*/--defsym=own.&=&/')

$LD -r --gc-sections --force-group-allocation $aliases $(sed 's/^/--require-defined=/' "$list.kept") \
    "$archive" -o "$object"
$OBJCOPY --strip-unneeded -R .llvmbc -R .llvmcmd --keep-global-symbols="$list.kept" "$object"
$OBJCOPY --redefine-syms="$list.renames" "$object"
# Not --weaken, which would weaken the references to malloc too.
$OBJCOPY --weaken-symbols="$list" "$object"
rm -f "$list".* "$out/lib$name.a"

# Not -Bsymbolic, which would give the library counters apart from the program's.
"$@" -shared -Wl,-z,defs -Wl,-soname,"$soname" "$object" -pthread -ldl -o "$out/lib$name.so"
ln -sf "lib$name.so" "$out/$soname"
$AR rcs "$out/lib$name.a" "$object"
