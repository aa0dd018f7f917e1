//! C files as text: their tokens, and where things are in them.
