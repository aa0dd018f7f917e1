#!/bin/sh
# Installs or removes the one list of files. They find each other by relative paths, so the tree can move.
#
# usage: install.sh install|uninstall|stage VERSION BUILD TOP     (from the top of a built checkout)
#
# DESTDIR, prefix and GNU's other folders come from the environment. A tree that is staged for a
# tarball has no folder of its own to name.
set -eu
action=$1 version=$2 build=$3 top=$4
umask 022

# Only bash expands the ~ of PREFIX=~/.local.
expanded() {
    case $1 in
    \~ | \~/*) set -- "$HOME${1#?}" ;;
    esac
    printf %s "$1" | sed 's|//*|/|g; s|/$||'
}
root=$(expanded "${DESTDIR:-}") prefix=$(expanded "${prefix?}")
bindir=$(expanded "${bindir:-$prefix/bin}") libdir=$(expanded "${libdir:-$prefix/lib}")
includedir=$(expanded "${includedir:-$prefix/include}")
man1dir=$(expanded "${man1dir:-$prefix/share/man/man1}")
docdir=$(expanded "${docdir:-$prefix/share/doc/libhuffman}")

# usage: entry PATH MODE COMMAND...     (the command prints the file's content)
entry() {
    path=$root$1 mode=$2
    shift 2
    # A new file leaves a running program its old one.
    rm -f "$path"
    if [ "$action" != uninstall ]; then
        mkdir -p "${path%/*}"
        if [ "$mode" = link ]; then
            ln -s "$1" "$path"
        else
            "$@" >"$path"
            chmod "$mode" "$path"
        fi
    fi
}

# Without GNU ld, some files are not built.
is_wanted() {
    [ "$action" = uninstall ] || [ -e "$1" ]
}

rows() {
    sed '/^#/d' "package/$1.txt"
}

absolute() {
    case $1 in
    /* | '') printf %s "$1" ;;
    *) printf %s "$PWD/$1" ;;
    esac
}

# usage: from_libdir LIBDIR FOLDER     (how a file that calls libdir LIBDIR names FOLDER)
from_libdir() {
    case $libdir/:$2/ in
    "$prefix"/*:"$prefix"/*)
        printf %s "$1$(printf %s "${libdir#"$prefix"}" | sed 's|/[^/]*|/..|g')${2#"$prefix"}"
        ;;
    *) absolute "$2" ;;
    esac
}

# usage: fill TEMPLATE NAME VALUE...
fill() {
    text=$(cat "package/$1.in")
    shift
    set -- VERSION "$version" "$@"
    while [ $# -gt 0 ]; do
        case $text in
        *"@$1@"*) text=${text%%"@$1@"*}$2${text#*"@$1@"} ;;
        *) shift 2 ;;
        esac
    done
    printf '%s\n' "$text"
}

# usage: pkg_config_file PACKAGE LIBRARY FOLDER COURSE
# shellcheck disable=SC2016 # The variables are pkg-config's.
pkg_config_file() {
    requires=huffman-paths own='p'
    # A second set of headers takes its flags for linking from the first.
    [ "$1" = "$2" ] || requires=$2 own='/^Libs/d; /^#/d; p'
    fill huffman.pc NAME "$1" LIBRARY "$2" FOLDER "$3" COURSE "$4" REQUIRES "$requires" \
        PREFIX "$(from_libdir '${pcfiledir}/..' "$prefix")" \
        INCLUDEDIR "$(from_libdir '${libdir}' "$includedir")" | sed -n "$own"
}

# shellcheck disable=SC2016 # The variable is pkg-config's.
paths_file() {
    rpath='${pcfiledir}/..'
    # A relative PKG_CONFIG_PATH must not give a run path that depends on where a program starts.
    [ "$action" = stage ] || rpath=/$rpath:$(absolute "$libdir" | sed 's/[][ \\"#'\'']/\\&/g')
    fill huffman-paths.pc RPATH "$rpath"
}

# shellcheck disable=SC2016 # The variable is CMake's.
cmake_file() {
    fill huffman-config.cmake INCLUDEDIR "$(from_libdir '${_huffman_libdir}' "$includedir")"
    rows editions | while read -r _ library folder target _; do
        folder=huffman/$folder
        ! is_wanted "$build/lib$library.a" || echo "_huffman_import($target STATIC lib$library.a ${folder%/.})"
    done
    printf 'unset(_huffman_%s)\n' here libdir includedir
}

# usage: program NAME FILE MANUAL
program() {
    entry "$bindir/huffman-$1" 755 cat "$2"
    entry "$man1dir/huffman-$1.1" 644 cat "docs/man/huffman-$3.1"
}

rows editions | while read -r package library folder _ course; do
    file=lib$library folder=/$folder
    folder=${folder%/.}
    is_wanted "$build/$file.a" || continue
    entry "$libdir/$file.a" 644 cat "$build/$file.a"
    entry "$libdir/huffman/$file.a" link "../$file.a"
    entry "$libdir/$file.so.$version" 755 cat "$build/$file.so"
    entry "$libdir/$file.so.${version%%.*}" link "$file.so.$version"
    entry "$libdir/$file.so" link "$file.so.${version%%.*}"
    entry "$libdir/pkgconfig/$package.pc" 644 pkg_config_file "$package" "$library" "$folder" "$course"
    for header in "include$folder"/*.h; do
        entry "$includedir/huffman/${header#include/}" 644 cat "$header"
    done
done
entry "$libdir/pkgconfig/huffman-paths.pc" 644 paths_file
entry "$libdir/cmake/huffman/huffman-config.cmake" 644 cmake_file
entry "$libdir/cmake/huffman/huffman-config-version.cmake" 644 fill huffman-config-version.cmake

rows programs | while read -r source manual; do
    case $source in
    */*) program "${source%/*}-${source#*/}" "$build/$source" "$manual" ;;
    *) program "$source" "$top/$source" "$manual" ;;
    esac
done
! is_wanted "$build/huffman-diagnose" || program diagnose "$build/huffman-diagnose" diagnose
# These keep their paths, so that the manual's links hold.
example=diagnose/courses/cse13s-s23
for page in README.md docs/*.md diagnose/c/handout.h "$example/course.toml" "$example"/*/*.[ch]; do
    entry "$docdir/$page" 644 cat "$page"
done

if [ "$action" = uninstall ]; then
    for folder in "$root$includedir"/huffman/*/ "$root$includedir/huffman" "$root$libdir/huffman" \
        "$root$libdir/cmake/huffman" "$root$docdir/$example"/*/ "$root$docdir/$example" \
        "$root$docdir"/diagnose/*/ "$root$docdir/diagnose" "$root$docdir/docs" "$root$docdir"; do
        [ ! -d "$folder" ] || rmdir "$folder" || true
    done
fi
