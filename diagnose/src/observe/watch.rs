//! What to watch in one run, and how the runtime is told.

use super::flags::Style;
use std::ops::Range;

/// What a block from `malloc` is filled with.
pub(super) const HEAP_FILL: u8 = 0xbe;

/// What the runtime is asked to do, beyond what it always does.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Watch {
    /// The run is stopped after this many steps.
    pub step_budget: Option<u64>,
    /// When it is told to stop, it first records where its time goes.
    pub takes_samples: bool,
    pub finds_leaks: bool,
    /// `malloc` gives zeros, and not a pattern.
    pub zeroes_heap: bool,
    pub finds_use_after_return: bool,
    /// The stacks of `malloc` and `free` pass through code with no frame pointers. That makes them very slow.
    pub has_whole_stacks: bool,
    /// Any undefined behaviour or leak makes the exit status other than 0.
    pub halts: bool,
    /// The function whose values are kept at its last return.
    pub returns_of: Option<String>,
    pub logs_calls: bool,
    pub write: Option<Target>,
}

/// A bit of a program's output.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Target {
    /// `None` is standard output.
    pub file: Option<String>,
    pub bit: u64,
}

impl Watch {
    /// `returning` is the code of each function that has the name `returns_of`.
    pub(super) fn environment(&self, style: Style, returning: &[Range<u64>]) -> Vec<(String, String)> {
        let mut variables = Vec::new();
        let mut set = |name: &str, value: String| variables.push((name.to_owned(), value));
        if let Some(budget) = self.step_budget {
            set("WATCH_STEP_BUDGET", budget.max(1).to_string());
        }
        if self.takes_samples {
            set("WATCH_TAKES_SAMPLES", "1".into());
        }
        if style == Style::Plain {
            return variables;
        }
        for (name, is_on) in [
            ("WATCH_FINDS_LEAKS", self.finds_leaks),
            ("WATCH_HALTS", self.halts),
            ("WATCH_LOGS_CALLS", self.logs_calls),
        ] {
            if is_on {
                set(name, "1".into());
            }
        }
        for (index, code) in returning.iter().enumerate() {
            set(&format!("WATCH_START_{index}"), code.start.to_string());
            set(&format!("WATCH_END_{index}"), code.end.to_string());
        }
        if let Some(target) = &self.write {
            set("WATCH_BIT", target.bit.to_string());
            if let Some(file) = &target.file {
                set("WATCH_FILE", file.clone());
            }
        }
        let fill = if self.zeroes_heap { 0 } else { HEAP_FILL };
        set("ASAN_OPTIONS", self.address_options(fill));
        set("UBSAN_OPTIONS", "symbolize=0:print_stacktrace=1".into());
        // A pointer left on the stack would hide a leak on some runs and not on others.
        set("LSAN_OPTIONS", "use_stacks=0:use_registers=0".into());
        // Without the sanitizers, glibc fills a block with this byte's inverse, unless it was cached.
        set("MALLOC_PERTURB_", (!fill).to_string());
        set("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0".into());
        variables
    }

    fn address_options(&self, fill: u8) -> String {
        // The runtime itself handles signals and asks for the search for leaks. Reports have bare
        // addresses, since naming them takes longer than a whole run, and a tool that may be missing.
        const ALWAYS: &str = "symbolize=0:print_legend=0:abort_on_error=1:leak_check_at_exit=0:\
            handle_segv=0:handle_sigbus=0:handle_sigfpe=0:use_sigaltstack=0:verify_asan_link_order=0:\
            detect_odr_violation=0:allocator_may_return_null=1:max_allocation_size_mb=1024:\
            max_malloc_fill_size=8388608";
        format!(
            "{ALWAYS}:malloc_fill_byte={fill}:detect_leaks={}:fast_unwind_on_malloc={}:\
             detect_stack_use_after_return={}",
            u8::from(self.finds_leaks),
            u8::from(!self.has_whole_stacks),
            u8::from(self.finds_use_after_return),
        )
    }
}
