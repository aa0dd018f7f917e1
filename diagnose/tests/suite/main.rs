//! huffman-diagnose on our own coursework, sound and with planted bugs. These need the compiler's
//! sanitizers, so they are ignored by `make test`, and run by `make test-diagnose`.

#[allow(dead_code)]
#[path = "../../../tests/suite/support/process.rs"]
mod process;
mod work;

mod diagnose {
    mod confinement;
    mod interface;
    mod sound;
    mod usual_bugs;
    mod verdicts;
}
