//! A file that a course's programs are tried on.

use std::fmt;
use std::sync::{Arc, OnceLock};

/// An input of more bytes than this is large.
const LARGE: usize = 1_000_000;

/// A file to try.
#[derive(Clone)]
pub struct Input {
    /// To follow "on": "the text banana", "the file sample.txt".
    pub name: String,
    /// It is tried only when all the others pass.
    pub is_large: bool,
    /// It is tried only when all the others pass although a check fails, and it counts only if it fails.
    pub is_reserve: bool,
    /// It is from the course's inputs/.
    pub is_own: bool,
    bytes: Arc<OnceLock<Arc<[u8]>>>,
    make: Arc<dyn Fn() -> Vec<u8> + Send + Sync>,
}

impl Input {
    pub fn new(name: &str, bytes: impl Into<Arc<[u8]>>) -> Self {
        let bytes = bytes.into();
        let is_large = bytes.len() > LARGE;
        Self { is_large, bytes: Arc::new(OnceLock::from(bytes)), ..Self::lazy(name, Vec::new) }
    }

    /// An input that is made when it is first needed.
    pub(super) fn lazy(name: &str, make: impl Fn() -> Vec<u8> + Send + Sync + 'static) -> Self {
        let (bytes, make) = (Arc::default(), Arc::new(make));
        Self { name: name.into(), is_large: false, is_reserve: false, is_own: false, bytes, make }
    }

    pub fn bytes(&self) -> Arc<[u8]> {
        self.bytes.get_or_init(|| (self.make)().into()).clone()
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}

impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.bytes() == other.bytes()
    }
}
