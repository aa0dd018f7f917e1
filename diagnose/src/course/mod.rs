//! An assignment, as its folder describes it.
