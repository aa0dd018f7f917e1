#!/usr/bin/env bash
# Says which files of a folder of coursework are wrong. Each is built alone against the library's
# versions of the rest, in a copy of the folder, and judged by the hand-out.
#
# usage: diagnose.sh FOLDER     (after make; CC and TIME_LIMIT may be in the environment)
set -u
shopt -s nullglob
export LC_ALL=C

give_up() {
    echo "diagnose: $*" >&2
    exit 2
}

[[ -n ${1:-} ]] || give_up "name the folder: make diagnose DIR=path"
# A shell leaves the ~ of DIR=~/path alone, unless it is bash.
folder=$(CDPATH='' cd -- "${1/#\~\//${HOME:-}/}" 2>/dev/null && pwd) || give_up "'$1' is not a folder"
root=$(CDPATH='' cd -- "$(dirname "$0")/../.." && pwd)
seconds=${TIME_LIMIT:-10}
[[ $seconds =~ ^[1-9][0-9]*$ ]] || give_up "TIME_LIMIT is '$seconds', but must be a whole number of seconds"
[[ -e $root/build/huffman.o ]] || give_up "this build's modules cannot be replaced: it needs GNU ld and objcopy"
read -ra compiler <<<"${CC:-clang}"
compiler+=(-gdwarf-4 -O0 -fno-omit-frame-pointer "-fsanitize=address,undefined" -fno-sanitize-recover=all)
export ASAN_OPTIONS=allow_addr2line=1:fast_unwind_on_malloc=0:handle_abort=1:hard_rss_limit_mb=2048
export UBSAN_OPTIONS=allow_addr2line=1:print_stacktrace=1

work=$(mktemp -d) || give_up "cannot make a temporary folder"
trap 'rm -rf "$work"' EXIT
cd "$work" || exit 2
"${compiler[@]}" "$root/c_tests/diagnose/make_input.c" -o make_input 2>log ||
    give_up "${compiler[0]} cannot build with sanitizers (on Debian, install libclang-rt-dev): $(head -n 1 log)"

# Sets the course's modules and drivers, and where our headers and tests for it are.
choose_course() {
    if [[ -e $folder/Counter.c || -e $folder/Counter.h ]] || grep -qs createHuffmanTree "$folder"/huffman.[ch]; then
        course=comp2521 modules=(Counter huffman) drivers=()
        cp "$root/build/libhuffman.a" ours.a
    else
        course=. modules=(node pq code io stack huffman) drivers=(encode decode)
        # A helper may have functions of these names, which here are COMP2521's.
        objcopy -L encode -L decode "$root/build/libhuffman.a" ours.a
    fi
}

compile() {
    "${compiler[@]}" -iquote yours -iquote "$folder" -c "$@"
}

defined_in() {
    nm -g --defined-only "$1" | awk '{ print $3 }'
}

# Compiles the user's files. Those without a main go into an archive, which is searched last.
compile_folder() {
    local source
    mkdir yours
    cp "$root/include/$course"/*.h yours
    for source in "$folder"/*.[ch]; do
        [[ -f $source ]] && cat "$source" >"yours/${source##*/}"
    done
    ar rc helpers.a
    for source in yours/*.c; do
        if compile "$source" -o "$source.o" 2>"$source.log" && ! defined_in "$source.o" | grep -qx main; then
            ar rs helpers.a "$source.o"
        fi
    done
}

# Whether the user's own copy of a header declares a function.
declares() {
    [[ -e $folder/$1.h ]] && "${compiler[@]}" -E -P "yours/$1.h" 2>/dev/null | grep -qw "$2"
}

edition() {
    case $(printf '#include "yours/defines.h"\nMAGIC\n' | "${compiler[@]}" -E -P - | tail -n 1 | tr a-f A-F) in
    *BEEFD00D*) echo f21 ;;
    *BEEFBBAD*) if declares node node_cmp; then echo f22; else echo w22; fi ;;
    *) echo s21 ;;
    esac
}

# Each of the functions below prints what is wrong and fails, or prints nothing.

first_error() {
    sed -n -e 's|yours/||g' -e '/error/{p;q;}' "$1"
}

link_program() {
    "${compiler[@]}" "$@" ours.a helpers.a -lm -pthread -ldl -Wl,-Map=map -o program 2>log && return
    echo "does not link: $(grep -Eo "(undefined reference to|multiple definition of) [^;]*" log | sort -u | paste -sd, -)"
    return 1
}

# usage: attempt STEP INPUT OUTPUT [ARGUMENT...]
attempt() {
    local step=$1 input=$2 output=$3 status
    shift 3
    { (ulimit -f 65536 && exec timeout -k 1 "$seconds" ./program "$@") <"$input" >"$output" 2>log; } 2>/dev/null
    status=$?
    ((status == 0)) && return
    awk -v status="$status" -v seconds="$seconds" -v step="$step" -f "$root/c_tests/diagnose/explain.awk" log
    return 1
}

check_module() {
    local module=$1 name missing=() flags=(-DHANDOUT_ONLY)
    local later=" node_cmp node_print_sym code_set_bit code_clr_bit code_get_bit dump_tree "
    for name in $(sh "$root/src/package/exports.sh" "$root/include/$course/$module.h"); do
        if [[ $name == bytes_* ]] || { [[ $later == *" $name "* ]] && ! declares "$module" "$name"; }; then
            continue
        fi
        flags+=("-DHAS_$name")
        defined_in "yours/$module.c.o" | grep -qx "$name" || missing+=("$name")
    done
    if ((${#missing[@]} > 0)); then
        echo "lacks these functions: ${missing[*]}"
        return 1
    fi
    if ! compile "${flags[@]}" "$root/c_tests/$course/test_$module.c" -o test.o 2>log; then
        echo "does not compile with the course's interface; were its headers changed? $(first_error log)"
        return 1
    fi
    # A test keeps nothing on its stack at the end, so a pointer there is stale and would hide a leak.
    link_program test.o "yours/$module.c.o" && LSAN_OPTIONS=use_stacks=0:use_registers=0 attempt "its start" /dev/null /dev/null
}

# usage: expect_same STEP ORIGINAL RESULT
expect_same() {
    cmp -s "$2" "$3" && return
    local at expected got
    if [[ ! -e $3 ]]; then
        echo "fails the check $1: expected an output file, got none"
    elif read -r at expected got < <(cmp -l "$2" "$3" 2>/dev/null); then
        printf 'fails the check %s: byte %d: expected 0x%02x, got 0x%02x\n' "$1" $((at - 1)) "0$expected" "0$got"
    else
        echo "fails the check $1: expected $(wc -c <"$2") bytes, got $(wc -c <"$3")"
    fi
    return 1
}

check_driver() {
    local driver=$1 input step from term
    term=$(edition)
    link_program "yours/$driver.c.o" || return
    for input in text binary empty one-symbol byte-boundary block-boundary redirected-text; do
        step="\"$input file\"" from=original
        rm -f original packed result restored
        ./make_input "${input#redirected-}" >original
        if [[ $driver == decode ]]; then
            "$root/encode" -e "$term" -i original -o packed
            from=packed
        fi
        if [[ $input == redirected-* ]]; then
            attempt "$step" "$from" result || return
        else
            attempt "$step" /dev/null /dev/null -i "$from" -o result || return
        fi
        if [[ $driver == encode && -e result ]]; then
            if ! "$root/decode" -i result -o restored 2>log; then
                echo "fails the check $step: expected a file that decodes, got: $(sed 's/^decode: \(result: \)\?//' log)"
                return 1
            fi
            mv restored result
        fi
        expect_same "$step" original result || return
    done
}

check_file() {
    rm -f map
    if [[ ! -e yours/$1.c.o ]]; then
        echo "does not compile: $(first_error "yours/$1.c.log")"
        return 1
    elif [[ " ${modules[*]} " == *" $1 "* ]]; then
        check_module "$1" && echo passes
    else
        check_driver "$1" && echo passes
    fi
}

choose_course
compile_folder
checked=0 failed=0
for name in "${modules[@]}" "${drivers[@]}"; do
    [[ -e yours/$name.c ]] || continue
    verdict=$(check_file "$name") || failed=$((failed + 1))
    helpers=$(sed -n 's/^helpers\.a(\(.*\.c\)\.o).*/\1/p' map 2>/dev/null | sort -u | paste -sd' ' -)
    printf '%-10s %s\n' "$name.c" "$verdict${helpers:+ (linked with your $helpers)}" | tr -d '\000-\011\013-\037'
    checked=$((checked + 1))
done
((checked > 0)) || give_up "'$1' has none of these, as .c files: ${modules[*]} ${drivers[*]} Counter"
((failed == 0))
