//! Finds and reads a student's files.
