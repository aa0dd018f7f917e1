#!/bin/sh
# Runs cargo, and copies the file that it reports whose path matches a pattern. Only cargo knows
# where its configuration sends a build.
#
# usage: artifact.sh PATTERN DESTINATION SUBCOMMAND ARGUMENT...     (with CARGO in the environment)
set -eu
pattern=$1 destination=$2 subcommand=$3
shift 3
report=$($CARGO "$subcommand" --locked --message-format=json-render-diagnostics "$@")
built=$(printf '%s\n' "$report" | sed -n "s|.*\"filenames\":[^]]*\"\([^\"]*/$pattern\)\".*|\1|p" | tail -n 1)
# A new file leaves a running program its old one.
rm -f "$destination"
cp "${built:?cargo reported no $pattern}" "$destination"
