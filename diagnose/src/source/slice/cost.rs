//! What it costs to follow each kind of dependence. The figures matter only beside one another.

/// For each seed, or each write of the same variable, that is nearer.
pub const FARTHER: u32 = 2;

pub const ASSIGNMENT: u32 = 10;
/// A call is given something that it may change.
pub const PASSED: u32 = 11;
/// Into a function of the same file, or out to its caller.
pub const CALL: u32 = 3;
/// An argument of a function of the same file. If it matters, the way through that function finds it sooner.
pub const ANY_ARGUMENT: u32 = 25;
/// The same member is assigned through another pointer.
pub const SAME_MEMBER: u32 = 16;
/// A line that may have been meant to set a variable that nothing sets.
pub const MISSING_WRITE: u32 = 16;
/// The line of a macro or of a global.
pub const DEFINITION: u32 = 22;

/// An earlier call on a stream sets the position at which the next one reads.
pub const INPUT: u32 = 14;
/// What was written before a wrong write was right, as a rule.
pub const OUTPUT: u32 = 36;
pub const FARTHER_TRANSFER: u32 = 14;
/// A stream that is in use was opened well, as a rule, and behind that lies all the parsing of options.
pub const OPENING: u32 = 45;

pub const CONTROL: u32 = 7;
pub const JUMP: u32 = 12;
pub const CALLER: u32 = 30;
/// Added for a step that never ran.
pub const SKIPPED: u32 = 10;
/// A test for an error that did not happen, or an option that was not given.
pub const UNTAKEN_EXIT: u32 = 50;

/// Added to a line, and not to what lies behind it, if it only passes names on or sets one to a constant.
pub const SIMPLE: u32 = 12;
/// The same if it has next to nothing to get wrong: `else`, `break`, `return root`, a bare declaration.
pub const BARE: u32 = 45;
