//! C files as text: their tokens, and where things are in them.
//!
//! Nothing here needs a compiler, so all of it works on a file that does not compile.

mod calls;
mod declarations;
mod declarators;
mod effects;
mod file;
mod flow;
mod functions;
mod lexer;
mod mistakes;
mod outline;
mod preprocessor;
mod slice;
mod statements;
mod tokens;
mod unset_locals;
mod variables;

#[cfg(test)]
mod tests;

pub use calls::argument_variables;
pub use declarations::{Parameter, Prototype, StructDefinition};
pub use file::Source;
pub use flow::{assigns_in_place, loop_around};
pub use functions::{Function, Stub};
pub use mistakes::{Mistake, MistakeKind, mistakes};
pub use outline::Outline;
pub use preprocessor::Macro;
pub use slice::{Seed, slice};
pub use unset_locals::{UnsetLocal, unset_locals, variable_length_arrays, with_locals_zeroed};
