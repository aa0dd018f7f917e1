#!/bin/sh
# Compiles every C file with $CC and the given flags, and keeps nothing. scan-build watches this.
set -eu
object=$(mktemp)
trap 'rm -f "$object"' EXIT
find drivers c_tests benches diagnose -name '*.c' | while read -r source; do
    case $source in
    c_tests/*comp2521-23t3/*) headers=include/comp2521-23t3 ;;
    c_tests/*hc/*) headers=include/hc ;;
    c_tests/*comp2521/*) headers=include/comp2521 ;;
    *) headers=include ;;
    esac
    $CC "$@" -I$headers -Idrivers -Ic_tests/coursework -c "$source" -o "$object"
done
