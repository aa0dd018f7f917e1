#!/bin/sh
# Compiles every C file with $CC and the given flags, and keeps nothing. scan-build watches this.
set -eu
object=$(mktemp)
trap 'rm -f "$object"' EXIT
find drivers c_tests benches diagnose -name '*.c' | while read -r source; do
    case $source in
    c_tests/*comp2521-23t3/* | diagnose/*comp2521-23t3/*) headers=include/comp2521-23t3 ;;
    c_tests/*hc/* | diagnose/*hc/*) headers=include/hc ;;
    c_tests/*comp2521/* | diagnose/*comp2521/*) headers=include/comp2521 ;;
    *) headers=include ;;
    esac
    # A course that has a reference of its own has its headers there.
    case $source in
    diagnose/courses/*/*/*) reference=${source%/*/*}/reference ;;
    *) reference=$headers ;;
    esac
    $CC "$@" -I"$reference" -I$headers -Idrivers -Ic_tests/coursework -Idiagnose/c -c "$source" -o "$object"
done
