#!/bin/sh
# Gives each fuzzer a valid input to start from.
#
# usage: seed.sh CORPUS     (from the top of a built checkout)
set -eu
corpus=$1 text=src/tree/heap.rs
for target in tests/fuzz/targets/*.rs; do
    mkdir -p "$corpus/$(basename "$target" .rs)"
done
printf 'LaLbILcLdII' >"$corpus/rebuild_tree/seed"
./encode -i $text -o "$corpus/cse13s/seed"
build/hc/huff -i $text -o "$corpus/cse13s_hc/seed"
build/cs246/huffmann 1 $text "$corpus/cs246/seed"
cp $text "$corpus/ece368/seed"
build/ece368/huff "$corpus/ece368/seed"
build/comp2521/encode $text "$corpus/tree_file/seed"
printf '((a,\\,),b)\00000 01\n1' >"$corpus/encoding/seed"
./encode -i $text -o "$corpus/kernels/seed"
