#!/bin/sh
# Installs or removes the one list of files. No installed file names its prefix, so the tree can move.
#
# usage: install.sh install|uninstall PREFIX VERSION     (from the top of a built checkout)
set -eu
action=$1 prefix=$2 version=$3
umask 022
# Only bash expands the ~ of PREFIX=~/.local.
case $prefix in \~/*) prefix=$HOME/${prefix#*/} ;; esac

# usage: entry PATH MODE COMMAND...     (the command prints the file's content)
entry() {
    path=$prefix/$1 mode=$2
    shift 2
    # A new file leaves a running program its old one.
    rm -f "$path"
    if [ "$action" = install ]; then
        mkdir -p "${path%/*}"
        if [ "$mode" = link ]; then
            ln -s "$1" "$path"
        else
            "$@" >"$path"
            chmod "$mode" "$path"
        fi
    fi
}

pkg_config_file() {
    sed -e "s|@NAME@|$1|; s|@COURSE@|$2|; s|@INCLUDE@|$3|; s|@VERSION@|$version|" package/huffman.pc.in
}

# usage: program NAME FILE MANUAL
program() {
    entry "bin/huffman-$1" 755 cat "$2"
    entry "share/man/man1/huffman-$1.1" 644 cat "docs/man/huffman-$3.1"
}

entry lib/libhuffman.a 644 cat build/libhuffman.a
entry "lib/libhuffman.so.$version" 755 cat build/libhuffman.so
entry "lib/libhuffman.so.${version%%.*}" link "libhuffman.so.$version"
entry lib/libhuffman.so link "libhuffman.so.${version%%.*}"
for header in include/*.h include/*/*.h; do
    entry "include/huffman/${header#include/}" 644 cat "$header"
done
entry lib/pkgconfig/huffman.pc 644 pkg_config_file huffman "CSE 13S" huffman
entry lib/pkgconfig/huffman-comp2521.pc 644 pkg_config_file huffman-comp2521 COMP2521 huffman/comp2521
entry lib/cmake/huffman/huffman-config.cmake 644 cat package/huffman-config.cmake
entry lib/cmake/huffman/huffman-config-version.cmake 644 \
    sed "s|@VERSION@|$version|" package/huffman-config-version.cmake.in

program encode encode encode
program decode decode encode
[ ! -e build/huffman-diagnose ] && [ "$action" = install ] || program diagnose build/huffman-diagnose diagnose
program entropy entropy entropy
program printtree printtree printtree
for name in encode decode encodingLength; do
    program "comp2521-$name" "build/comp2521/$name" comp2521
done
program cs246-huffmann build/cs246/huffmann cs246
program ece368-huff build/ece368/huff ece368
program ece368-unhuff build/ece368/unhuff ece368

if [ "$action" = uninstall ]; then
    for folder in include/huffman/comp2521 include/huffman lib/cmake/huffman; do
        [ ! -d "$prefix/$folder" ] || rmdir "$prefix/$folder" || true
    done
fi
