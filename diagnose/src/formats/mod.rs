//! Reads a compressed file that coursework wrote, and says which field is wrong.
