#!/usr/bin/env python3
"""Estimates the cycles for each byte of AArch64's two inner loops, ours and huff0's, with llvm-mca.

usage: benches/aarch64_estimate.py TEXT_FILE...     (from the project's root)

The text decides how many symbols a decoder's lookup gives. The script needs clang, AArch64's C headers
and llvm-mca, and CLANG and LLVM_MCA can name other versions. Like `make release`, it downloads a Rust
compiler for AArch64 into build/ if this machine has none.
"""

import heapq
import json
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

CPUS = ["apple-m1", "neoverse-n1"]
TARGET = "aarch64-unknown-linux-gnu"
WORK = Path("build/release").resolve()
ITERATIONS = 200


def output_of(*command: str | Path, env: dict[str, str] | None = None, input: str | None = None) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=env, input=input).stdout


def our_assembly() -> str:
    subprocess.run(["sh", "package/cross_tools.sh", WORK / "tools", "aarch64"], check=True, stdout=sys.stderr)
    environment = dict(os.environ, CARGO_TARGET_DIR=str(WORK / "estimate"))
    cross_rustc = WORK / "tools/aarch64/bin/cross-rustc"
    if cross_rustc.exists():
        environment["RUSTC"] = str(cross_rustc)
    assembly = WORK / "estimate/huffman.s"
    cargo = ["cargo", "rustc", "--locked", "--release", "--package=huffman", "--lib", "--crate-type=staticlib"]
    output_of(*cargo, f"--target={TARGET}", "--", f"--emit=asm={assembly}", env=environment)
    return assembly.read_text()


def huff0_assembly(source: str) -> str:
    metadata = output_of("cargo", "metadata", "--locked", "--format-version=1", "--features=huffman/bench-peers")
    (zstd,) = [package for package in json.loads(metadata)["packages"] if package["name"] == "zstd-sys"]
    path = Path(zstd["manifest_path"]).parent / "zstd/lib" / source
    return output_of(os.environ.get("CLANG", "clang"), f"--target={TARGET}", "-O3", "-S", "-o-", path)


def find_loop(assembly: str, function: str, **wanted: int) -> list[str]:
    """The shortest loop, in a function whose name holds `function`, with these counts of instructions."""
    loops: list[list[str]] = []
    labels: dict[str, int] = {}
    instructions: list[str] = []
    is_inside = False
    for line in assembly.splitlines():
        line = line.split("//")[0].rstrip()
        if re.fullmatch(r"\w.*:", line):
            is_inside, labels, instructions = function in line, {}, []
        elif is_inside and re.fullmatch(r"\.LBB\w+:", line):
            labels[line[:-1]] = len(instructions)
        elif is_inside and re.match(r"\t[a-z]", line):
            instructions.append(line)
            target = line.split()[-1]
            if target in labels:
                loop = instructions[labels[target] :]
                # `ldur` and `stur` are `ldr` and `str` with another kind of offset.
                counts = Counter(re.sub(r"^(ld|st)ur", r"\1r", each.split()[0]) for each in loop)
                if all(counts[name] == count for name, count in wanted.items()):
                    loops.append(loop)
    if not loops:
        sys.exit(f"{function} has no loop with {wanted}: this script must follow the code")
    return min(loops, key=len)


def cycles(loop: list[str], cpu: str) -> float:
    mca = os.environ.get("LLVM_MCA", "llvm-mca")
    report = output_of(mca, f"-mtriple={TARGET}", f"-mcpu={cpu}", f"-iterations={ITERATIONS}", input="\n".join(loop))
    return int(re.findall(r"Total Cycles: +(\d+)", report)[0]) / ITERATIONS


def code_lengths(text: bytes) -> Counter[int]:
    lengths: Counter[int] = Counter()
    subtrees = [(count, [symbol]) for symbol, count in Counter(text).items()]
    heapq.heapify(subtrees)
    while len(subtrees) > 1:
        left, right = heapq.heappop(subtrees), heapq.heappop(subtrees)
        lengths.update(left[1] + right[1])
        heapq.heappush(subtrees, (left[0] + right[0], left[1] + right[1]))
    return lengths


def symbols_per_lookup(text: bytes, window: int, most_symbols: int) -> float:
    """A code that is longer than the window counts as one lookup."""
    lengths = code_lengths(text)
    lookups, bits, symbols = 1, 0, 0
    for symbol in text:
        if symbols == most_symbols or (symbols > 0 and bits + lengths[symbol] > window):
            lookups, bits, symbols = lookups + 1, 0, 0
        bits, symbols = bits + lengths[symbol], symbols + 1
    return len(text) / lookups


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    try:
        text = b"".join(Path(path).read_bytes() for path in sys.argv[1:])
        if len(set(text)) < 2:
            sys.exit("the text needs at least two different bytes")
        ours = our_assembly()
        packer, unpacker = huff0_assembly("compress/huf_compress.c"), huff0_assembly("decompress/huf_decompress.c")
        # Each loop goes with the bytes of text that one turn of it codes.
        contests: dict[str, list[tuple[list[str], float]]] = {
            # Of our two loops over pairs, this is the slower: it has three pairs for each store.
            "encode": [
                (find_loop(ours, "huffman6stream", ldrh=3, ldr=3, str=1), 6),
                (find_loop(packer, "HUF_compress1X_usingCTable_internal", ldrb=10, str=2), 10),
            ],
            "decode": [
                (find_loop(ours, "run_rounds", rev=24), 24 * symbols_per_lookup(text, 12, 6)),
                (find_loop(unpacker, "HUF_decompress4X2", strh=20), 20 * symbols_per_lookup(text, 11, 2)),
            ],
        }
        print("An estimate by llvm-mca, in cycles for each byte of text\n")
        print(f"{'loop':8}{'CPU':14}{'ours':>6}{'huff0':>7}  our speed as a multiple")
        for name, loops in contests.items():
            for cpu in CPUS:
                our_cycles, their_cycles = (cycles(loop, cpu) / size for loop, size in loops)
                print(f"{name:8}{cpu:14}{our_cycles:6.2f}{their_cycles:7.2f}  {their_cycles / our_cycles:.2f}")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"aarch64_estimate: {error}")


if __name__ == "__main__":
    main()
