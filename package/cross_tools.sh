#!/bin/sh
# Gets what a release for one architecture needs into FOLDER, from PyPI and Debian's archive, and
# writes FOLDER/ARCH/bin: zig-cc, and cross-rustc, -ld, -nm, -objcopy and -ar.
# Nothing outside FOLDER changes.
#
# usage: cross_tools.sh FOLDER ARCH     (FOLDER is absolute)
set -eu
tools=$1 arch=$2
# zig links against any version of glibc.
zig_version=0.15.2 glibc=2.17
# Debian keeps few versions of Rust, and drops them. If this one is gone, its newest is taken.
rust_version=1.96

target=$arch-unknown-linux-gnu bin=$tools/$arch/bin root=$tools/$arch/root
host_libraries=$root/usr/lib:$root/usr/lib/$(uname -m)-linux-gnu
[ ! -e "$bin/done" ] || [ -n "$(find "$0" -newer "$bin/done")" ] || exit 0
rm -rf "${tools:?}/$arch"
mkdir -p "$bin" "$root"

need() {
    "$@" >/dev/null 2>&1 || { echo "make release needs this to work: $*" >&2 && exit 1; }
}

# usage: wrapper NAME COMMAND     (COMMAND may use $root and $libraries)
wrapper() {
    printf '#!/bin/sh\nroot="%s" libraries="%s"\n%s "$@"\n' "$root" "$host_libraries" "$2" >"$bin/$1"
    chmod +x "$bin/$1"
}

# usage: private_apt DEBIAN_ARCH ARGUMENT...     (with lists of its own, so it needs no root)
private_apt() {
    state=$tools/apt/$1
    mkdir -p "$state/lists/partial" "$state/archives/partial"
    options="APT::Architectures::=$1"
    shift
    apt-get -q -o "$options" -o Dir::State::Lists="$state/lists" -o Dir::Cache="$state" \
        -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=true "$@"
}

# usage: unpack DEBIAN_ARCH PACKAGE...
unpack() {
    from=$1
    shift
    (cd "$root" && private_apt "$from" download "$@" && for deb in *.deb; do dpkg -x "$deb" . && rm "$deb"; done)
}

# Prints the packages, and those that they need and this machine lacks.
with_needs() {
    printf '%s\n' "$@"
    private_apt "$debian_arch" -s --no-install-recommends install "$@" | awk '/^Inst/ && $3 !~ /^\[/ { print $2 }'
}

zig=$tools/zig-$zig_version/ziglang/zig
if [ ! -e "$zig" ]; then
    need python3 -m pip --version
    python3 -m pip install --quiet --no-cache-dir --disable-pip-version-check --only-binary :all: \
        --target "$tools/zig-$zig_version" "ziglang==$zig_version"
fi
cp package/zig_cc.sh "$bin/zig_cc.sh"
wrapper zig-cc "ZIG_GLOBAL_CACHE_DIR=\"$tools/zig-cache\" ZIG_LOCAL_CACHE_DIR=\"$tools/zig-cache\" exec sh \"$bin/zig_cc.sh\" \"$zig\" $arch-linux-gnu.$glibc"

has_std=$(ls "$(rustc --print target-libdir --target "$target")"/libstd-*.rlib 2>/dev/null || true)
case $arch in
x86_64) debian_arch=amd64 ;;
*) debian_arch=arm64 ;;
esac
if [ "$arch" != "$(uname -m)" ] || [ -z "$has_std" ]; then
    need apt-get --version
    private_apt "$debian_arch" update
fi

# shellcheck disable=SC2016,SC2046 # The wrappers expand their own variables, and a list has a word for each package.
{
    for tool in ld nm objcopy ar; do
        if [ "$arch" = "$(uname -m)" ]; then
            wrapper cross-$tool "exec \"$(command -v $tool)\""
        else
            wrapper cross-$tool 'LD_LIBRARY_PATH=$libraries exec "$root"'"/usr/bin/$arch-linux-gnu-$tool"
        fi
    done
    [ "$arch" = "$(uname -m)" ] || unpack "$debian_arch" "binutils-$(echo "$arch" | tr _ -)-linux-gnu"

    if [ -z "$has_std" ]; then
        # A standard library works only with the compiler that built it.
        version=$(private_apt "$debian_arch" -s install "rustc-web=$rust_version*" 2>/dev/null |
            sed -n 's/^Inst rustc-web [^(]*(\([^ ]*\) .*/=\1/p')
        minor=$(private_apt "$debian_arch" download --print-uris "rustc-web$version" | sed -n 's/.* rustc-web_\([0-9]*\.[0-9]*\).*/\1/p')
        unpack "$debian_arch" $(with_needs "libstd-rust-web-$minor$version" | sed 1d | grep -v '^libstd-rust') \
            "rustc-web$version" "libstd-rust-web-$minor$version" "libstd-rust-web-dev$version" "libstd-rust-web-dev:$debian_arch$version"
        wrapper cross-rustc 'LD_LIBRARY_PATH=$libraries exec "$root/usr/bin/rustc"'
    fi
}
touch "$bin/done"
