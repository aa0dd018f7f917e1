//! What huffman-diagnose sees of small programs, built with gcc and with clang.

#[path = "evidence/harness.rs"]
mod harness;

#[path = "evidence"]
mod diagnose {
    mod calls;
    mod faults;
    mod flow;
}
