//! Tests of what this layer says about whole files.

mod changes;
mod declarations;
mod outline;
mod slice;

use super::Source;

fn source(text: &str) -> Source {
    Source::new("test.c", text.as_bytes())
}
