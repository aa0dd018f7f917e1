//! How to compile and link a program so that it can be watched.

use super::library_calls;

/// The ways to build coursework.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Style {
    /// As a student builds it, but for a cheap count of steps.
    Plain,
    /// With all the evidence, and with the sanitizers if the compiler has them.
    Watched,
}

/// What a C compiler can do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Compiler {
    pub is_clang: bool,
    pub has_sanitizers: bool,
    pub can_fill_locals: bool,
}

const SANITIZERS: &str = "-fsanitize=address,undefined";
/// clang ends a scope in code that has the line of its `for` or its brace, and hides a `return` there.
const NO_SCOPE_CHECKS: &str = "-fno-sanitize-address-use-after-scope";
/// Without this, gcc lets the array at the end of a struct have any length.
const LAST_MEMBER_BOUNDS: &str = "-fsanitize=bounds-strict";

/// Does the same for clang 16 and later. An older compiler refuses it, so it must be tried first.
pub const STRICT_ARRAYS: &str = "-fstrict-flex-arrays=1";

/// The flags for the student's files, beyond -O0 and those for debug information.
pub fn compile_flags(style: Style, compiler: &Compiler) -> Vec<String> {
    let mut flags = vec![if compiler.is_clang {
        "-fsanitize-coverage=bb,trace-pc,no-prune"
    } else {
        "-fsanitize-coverage=trace-pc"
    }];
    if style == Style::Watched {
        flags.push("-finstrument-functions");
        // gcc would call another function than the one that was written.
        flags.extend(["-fno-builtin-printf", "-fno-builtin-fprintf", "-fno-builtin-fputs"]);
        if compiler.has_sanitizers {
            flags.push(SANITIZERS);
            flags.push(if compiler.is_clang { NO_SCOPE_CHECKS } else { LAST_MEMBER_BOUNDS });
        }
        if compiler.can_fill_locals {
            flags.push("-ftrivial-auto-var-init=pattern");
        }
    }
    flags.into_iter().map(String::from).collect()
}

pub fn link_flags(style: Style, compiler: &Compiler) -> Vec<String> {
    if style == Style::Plain {
        return Vec::new();
    }
    let mut wraps = String::from("-Wl");
    for name in library_calls::wrapped_symbols().chain(["_exit", "_Exit"]) {
        wraps += &format!(",--wrap={name}");
    }
    // An old glibc keeps dlsym apart. Put this way, the flag works anywhere in the command.
    let mut flags = vec![wraps, "-Wl,--push-state,--no-as-needed,-ldl,--pop-state".into()];
    if compiler.has_sanitizers {
        flags.push(SANITIZERS.into());
    }
    flags
}

/// The runtime's objects, by their names among the course's support files.
pub fn support_objects(style: Style) -> &'static [&'static str] {
    macro_rules! shared_and {
        ($($name:literal),*) => {
            &[
                "watch.o", "watch_entry.o", "watch_memory.o", "watch_samples.o", "watch_snapshot.o",
                "watch_stop.o", "watch_system.o", $($name),*
            ]
        };
    }
    match style {
        Style::Plain => shared_and!("watch_plain.o"),
        Style::Watched => shared_and!(
            "watch_calls.o",
            "watch_io.o",
            "watch_output.o",
            "watch_sanitizers.o",
            "watch_steps.o"
        ),
    }
}
