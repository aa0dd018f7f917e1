//! What the sanitizers saw in a run, in plain words and at lines of the student's code.

use super::round_trip::Tried;
use crate::build::Workshop;
use crate::report::{Finding, Kind};
use crate::runner::Ending;
use crate::source::Source;
use crate::words;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Crash,
    /// It passed a limit, and was stopped wherever it was.
    Stopped,
    Undefined,
    Leak,
}

#[derive(Clone, PartialEq)]
pub struct Frame {
    pub file: String,
    pub line: usize,
}

pub struct Event {
    pub sort: Sort,
    /// What it does, to follow a function's name.
    pub deed: String,
    pub hint: &'static str,
    /// The student's frames, the innermost first.
    pub frames: Vec<Frame>,
}

pub struct Events {
    pub all: Vec<Event>,
    /// Standard error, with each frame of theirs named.
    pub log: String,
    pub could_not_check_leaks: bool,
}

const FREED_HINT: &str = "Once a block is freed, nothing in it may be used, and it may not be freed again.";
const INDEX_HINT: &str =
    "Compare the index, or the count, with the size: is it one too many, negative, or in other units?";

/// AddressSanitizer's name for an error, the deed, and its usual cause.
const ERRORS: &[(&str, &str, &str)] = &[
    ("heap-buffer-overflow", "goes outside a block from malloc", INDEX_HINT),
    ("stack-buffer-", "goes outside a local array", INDEX_HINT),
    ("global-buffer-overflow", "goes outside a global or static array", INDEX_HINT),
    ("heap-use-after-free", "uses memory that was freed", FREED_HINT),
    ("double-free", "frees the same memory twice", FREED_HINT),
    (
        "not malloc()-ed",
        "frees memory that is not from malloc",
        "Only a pointer that malloc or calloc returned may be freed.",
    ),
    (
        "stack-use-after",
        "uses a local variable that no longer exists",
        "A local lasts only until its block ends.",
    ),
    (
        "stack-overflow",
        "overflows the stack",
        "Does the recursion always reach its base case, and is no local array huge?",
    ),
    ("negative-size-param", "passes a negative size", "Is an error's -1 taken for a count?"),
    ("param-overlap", "copies between overlapping areas", ""),
    (
        "SEGV",
        "follows a pointer that was never set, or is far out of range",
        "Was every pointer and index on this line given a value?",
    ),
    ("FPE", "divides by zero", ""),
    ("ABRT", "aborts", "Did an assert fail?"),
];

fn crash(headline: &str, log: &str) -> Event {
    let is_null = headline.contains("SEGV") && log.contains("points to the zero page");
    let (deed, hint) = match ERRORS.iter().find(|(name, ..)| headline.contains(name)) {
        _ if is_null => ("follows a NULL pointer", "Which pointer on this line can be NULL, and why?"),
        Some(&(_, deed, hint)) => (deed, hint),
        None => ("makes an invalid use of memory", ""),
    };
    Event { sort: Sort::Crash, deed: deed.into(), hint, frames: Vec::new() }
}

fn undefined(message: &str) -> Event {
    let hints = [
        ("index -", "A char can be negative. Is a byte used as an index?"),
        ("out of bounds", INDEX_HINT),
        ("shift", "A small type becomes a signed int before it is shifted, and an int has 32 bits."),
        ("variable length array", "An array must have at least one element."),
        ("misaligned", "An array of bytes may not lie where a struct must."),
    ];
    let hint = hints.iter().find(|(sign, _)| message.contains(sign)).map_or("", |&(_, hint)| hint);
    // An address says nothing, and may differ between runs.
    let words: Vec<&str> = message.split(' ').filter(|word| !word.starts_with("0x")).collect();
    Event { sort: Sort::Undefined, deed: words::clipped(&words.join(" "), 120), hint, frames: Vec::new() }
}

impl Events {
    pub fn of(shop: &Workshop, tried: &Tried) -> Self {
        let (preload, stderr) = (tried.run.preload.as_deref().unwrap_or(""), &tried.outcome.stderr);
        let marker = format!("{preload}+0x");
        let symbols = stderr
            .contains(&marker)
            .then(|| addr2line::Loader::new(shop.toolchain.runner.root().join(preload)).ok())
            .flatten();
        let locate = |row: &str| {
            let digits = row.trim_start().strip_prefix('#')?.split_once(&marker)?.1.split(')').next()?;
            let location = symbols.as_ref()?.find_location(u64::from_str_radix(digits, 16).ok()?).ok()??;
            Some(Frame { file: location.file?.rsplit('/').next()?.into(), line: location.line? as usize })
        };
        let (mut all, mut log, mut stacks) = (Vec::<Event>::new(), String::new(), 0);
        for row in stderr.lines() {
            log += row;
            let event = if let Some((_, headline)) = row.split_once("ERROR: AddressSanitizer: ") {
                Some(crash(headline, stderr))
            } else if let Some((_, message)) = row.split_once(": runtime error: ") {
                Some(undefined(message))
            } else {
                let size = row.split_once("irect leak of ").and_then(|(_, rest)| rest.split(' ').next());
                size.map(|size| Event {
                    sort: Sort::Leak,
                    deed: format!("{size} bytes"),
                    hint: "",
                    frames: Vec::new(),
                })
            };
            // An event's first stack is where it happened. Later ones say where memory came from.
            stacks =
                if event.is_some() { 0 } else { stacks + usize::from(row.trim_start().starts_with("#0 ")) };
            all.extend(event);
            if let Some(frame) = locate(row) {
                log += &format!(" {}:{}", frame.file, frame.line);
                all.last_mut()
                    .filter(|_| stacks == 1)
                    .into_iter()
                    .for_each(|event| event.frames.push(frame.clone()));
            }
            log.push('\n');
        }
        // The index that was out of bounds says more than the crash that follows from it.
        if let [.., before, crash] = &mut all[..]
            && (before.sort, crash.sort) == (Sort::Undefined, Sort::Crash)
            && before.site() == crash.site()
            && before.deed.contains("out of bounds")
        {
            (crash.deed, crash.hint) = (format!("{} ({})", crash.deed, before.deed), before.hint);
        }
        if !tried.has_exited() {
            let ending = tried.outcome.ending;
            let frames =
                all.pop_if(|event| event.sort == Sort::Crash).map_or(Vec::new(), |event| event.frames);
            let sort = if matches!(ending, Ending::Signalled(_)) { Sort::Crash } else { Sort::Stopped };
            let hint =
                if sort == Sort::Stopped { "Which loop or recursion never reaches its end?" } else { "" };
            all.push(Event { sort, deed: ending.to_string(), hint, frames });
        }
        Self {
            all,
            log,
            could_not_check_leaks: stderr.contains("LeakSanitizer has encountered a fatal error"),
        }
    }

    /// The event that ended the run.
    pub fn fatal(&self) -> Option<&Event> {
        self.all.iter().find(|event| matches!(event.sort, Sort::Crash | Sort::Stopped))
    }
}

impl Event {
    pub fn lines_in<'a>(&'a self, source: &'a Source) -> impl DoubleEndedIterator<Item = usize> {
        self.frames.iter().filter(|frame| frame.file == source.name).map(|frame| frame.line)
    }

    /// Whether its own hint is better than a guess from what was being checked.
    pub fn has_own_cause(&self) -> bool {
        self.hint == FREED_HINT || self.deed == "aborts"
    }

    pub fn is_overflow(&self) -> bool {
        self.deed.starts_with("goes outside")
    }

    /// The same for every run that goes wrong in the same place.
    pub fn site(&self) -> Option<String> {
        self.frames
            .first()
            .filter(|_| self.sort != Sort::Stopped)
            .map(|frame| format!("{}:{}", frame.file, frame.line))
    }

    /// The finding for this event at a line. `case` says what was being done.
    pub fn finding(&self, source: &Source, line: Option<usize>, check: &str, case: &str) -> Finding {
        let kind = match self.sort {
            Sort::Undefined => Kind::Undefined,
            Sort::Leak => Kind::Leak,
            Sort::Crash | Sort::Stopped => Kind::Behaviour,
        };
        let placed = Finding::new(kind, &source.name, check, String::new()).at(source, line);
        let (name, deed) = (placed.function.as_deref().unwrap_or(&source.name), &self.deed);
        let elsewhere =
            self.frames.first().filter(|frame| frame.file != source.name && self.sort != Sort::Stopped);
        let elsewhere =
            elsewhere.map_or(String::new(), |frame| format!(" (at {}:{})", frame.file, frame.line));
        let (title, summary, case) = match self.sort {
            Sort::Crash => (
                format!("{name} crashes"),
                format!("crashes in {name}"),
                format!("{case}, it {deed}{elsewhere}"),
            ),
            Sort::Stopped => (
                format!("{name} {deed}"),
                format!("{deed}, in {name}"),
                format!("{case}, it had to be stopped"),
            ),
            Sort::Undefined => (
                format!("{name} has undefined behaviour"),
                format!("has undefined behaviour in {name}"),
                format!("{case}: {deed}{elsewhere}"),
            ),
            Sort::Leak => (
                format!("{name} leaks"),
                format!("leaks in {name}"),
                format!("{case}, {deed}{elsewhere} were never freed"),
            ),
        };
        let is_crash = kind == Kind::Behaviour;
        Finding { title, summary, cause: self.site(), is_crash, ..placed }
            .with_case(case)
            .with_hint(self.hint)
    }
}
