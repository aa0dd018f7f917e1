//! huffman-diagnose on our own coursework, sound and with planted bugs. All but `smoke` need the
//! compiler's sanitizers, so they are ignored by `make test`, and run by `make test-diagnose`.

mod imitation;
mod layers;
#[allow(dead_code)]
#[path = "../../../tests/suite/support/process.rs"]
mod process;
mod results;
mod small_course;
mod smoke;
mod work;

mod diagnose {
    mod autograder;
    mod confinement;
    mod courses;
    mod evidence;
    mod folders;
    mod grading;
    mod interface;
    mod machines;
    mod sound;
    mod usual_bugs;
    mod verdicts;
    mod wording;
}
