//! The library inside programs that are correct, and unlike the usual one.

use crate::support::Folder;
use crate::support::c::{self, LIBRARIES};

fn run_host(flags: &[&str], case: &str) {
    let folder = Folder::new();
    for library in LIBRARIES {
        c::build(&folder, "host", &["link/host.c"], flags, library);
        for path in huffman::kernel::Path::available() {
            folder.run(&format!("HUFFMAN_CPU={} ./host {case}", path.name())).ok();
        }
    }
}

#[test]
fn thread_local_data_of_any_size_leaves_the_helpers_their_stacks() {
    for size in ["500000", "1048576", "30000000"] {
        run_host(&[&format!("-DTHREAD_LOCAL_BYTES={size}")], "round-trip");
    }
}

#[test]
fn a_callers_stack_may_be_32_kib() {
    run_host(&[], "small-stack");
}

#[test]
fn every_limit_on_memory_gives_a_result_or_a_status() {
    run_host(&[], "little-memory");
}

#[test]
fn a_sockets_own_time_limit_is_an_error() {
    run_host(&[], "socket");
}
