//! Every test but the fuzzers, in one binary. `make test` runs those that need no extra tools.
//! The others are ignored, with the make target that runs them as the reason.

mod support;

mod c_programs;
mod comp2521;
mod cse13s;
mod damage;
mod faults;
mod formats;
mod headers;
mod kernels;
mod linking;
mod models;
mod outputs;
mod printtree;
mod samples;
mod small_courses;

mod checkers;
mod install;
mod large;
mod manual;
mod tools;
