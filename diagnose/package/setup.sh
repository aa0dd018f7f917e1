#!/usr/bin/env bash
# Gradescope runs this once, as root, to build its image. It installs a compiler, and fails if the
# grader cannot work here, so that staff find out before students do.
set -euo pipefail

root=${AUTOGRADER_ROOT:-/autograder}
program=$root/source/huffman-diagnose
# shellcheck source-path=SCRIPTDIR source=options.sh
source "$root/source/options.sh"

fail() {
    echo "setup.sh: $1" >&2
    exit 1
}

chmod go-rwx "$root/source"
chmod u+x "$program"
if ! "$program" --version; then
    fail "huffman-diagnose does not start here. It was built for $built_for, and this is $(uname -m) with \
$(getconf GNU_LIBC_VERSION). Choose a newer base image, or make the package on a machine like this one."
fi

# The image may have a compiler already, so only the check at the end decides.
install() {
    DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "$@" ||
        echo "setup.sh: going on without $*" >&2
}
apt-get update || echo "setup.sh: going on with the old lists of packages" >&2
# gcc brings its sanitizers, and is used if clang's do not work.
install gcc libc6-dev binutils
read -r compiler _ <<< "${CC:-clang}"
if ! command -v "$compiler" > /dev/null; then
    install "${compiler##*/}"
fi
# clang 14 on Ubuntu 22.04 has its sanitizers with it. Later versions have a package for them.
if [[ ${compiler##*/} =~ ^clang(-[0-9]+)?$ ]]; then
    install "libclang-rt${BASH_REMATCH[1]}-dev"
fi

cd "$root/source"
./huffman-diagnose --self-check "${options[@]}" || fail "the grader cannot work here, for the reason above."
