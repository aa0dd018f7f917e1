#!/bin/sh
# Prints the name of every function and variable that the given headers declare.
set -eu
sed -n -e 's/^extern [a-z0-9_]* \([a-z_]*\);$/\1/p' \
    -e 's/^[A-Za-z][^(]*[ *]\([A-Za-z_0-9]*\)(.*/\1/p' "$@" | sort -u
