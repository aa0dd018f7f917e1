//! C files as text: their tokens, and where things are in them.
//!
//! Nothing here needs a compiler, so all of it works on a file that does not compile.

mod declarations;
mod declarators;
mod file;
mod functions;
mod lexer;
mod outline;
mod preprocessor;
mod statements;
mod tokens;

pub use declarations::{Parameter, Prototype, StructDefinition};
pub use file::Source;
pub use functions::{Function, Stub};
pub use outline::Outline;
pub use preprocessor::Macro;
