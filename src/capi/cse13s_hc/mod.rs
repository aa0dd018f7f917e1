//! The headers of CSE 13S from 2023 on, in include/hc. They are exported by libhuffman-hc alone.

pub mod bitreader;
pub mod bitwriter;
pub mod node;
pub mod pq;

mod fatal;
