//! What a run did, as types.
