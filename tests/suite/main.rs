//! Every test but the fuzzers, in one binary. `make test` runs those that need no extra tools.
//! The others are ignored, with the make target that runs them as the reason.

mod support;

mod bounds;
mod c_programs;
mod comp2521;
mod cse13s;
mod damage;
mod faults;
mod formats;
mod hc;
mod headers;
mod host;
mod kernels;
mod linking;
mod models;
mod other_content;
mod outputs;
mod partial_modules;
mod printtree;
mod promises;
mod samples;
mod small_courses;

mod checkers;
mod compilers;
mod install;
mod large;
mod manual;
mod platforms;
mod tools;
mod users;
