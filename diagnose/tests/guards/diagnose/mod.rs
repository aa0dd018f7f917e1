//! Tests that need root, to become other users, and a kernel with namespaces and Landlock.

mod files;
mod machines;
mod processes;
