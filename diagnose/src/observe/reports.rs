//! Parses the text of AddressSanitizer's and LeakSanitizer's reports.

use super::observation::{Fault, Region};

/// One error or one leak. A stack is its addresses, the innermost first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub fault: Fault,
    pub stack: Vec<u64>,
    pub allocated: Vec<u64>,
    pub freed: Vec<u64>,
    /// The function whose local variable was misused.
    pub owner: Option<u64>,
}

/// The address in a line such as `#2 0x4011d6 (/x/program+0x4011d6)`.
pub fn frame_address(line: &str) -> Option<u64> {
    let address = line.trim_start().strip_prefix('#')?.split_whitespace().nth(1)?;
    u64::from_str_radix(address.strip_prefix("0x")?, 16).ok()
}

/// The stack under the first line that has `heading` in it.
fn stack_under(text: &str, heading: &str) -> Vec<u64> {
    let lines = text.lines().skip_while(|line| !line.contains(heading));
    lines.skip_while(|line| frame_address(line).is_none()).map_while(frame_address).collect()
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

fn number_after(text: &str, start: &str) -> Option<i64> {
    let rest = text.split_once(start)?.1;
    rest[..rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len())].parse().ok()
}

/// A sanitizer's words, less the addresses, which say nothing and differ between runs.
pub fn without_addresses(message: &str) -> String {
    const LONGEST: usize = 160;
    let words: Vec<&str> = message.split_whitespace().filter(|word| !word.contains("0x")).collect();
    words.join(" ").chars().filter(|character| !character.is_control()).take(LONGEST).collect()
}

/// What UBSan's message means.
pub fn undefined_fault(message: &str) -> Fault {
    // The runtime is given the message with a capital.
    let mut message = without_addresses(message);
    if let Some(first) = message.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    if let Some((index, rest)) =
        message.strip_prefix("index ").and_then(|rest| rest.split_once(" out of bounds"))
        && let (Ok(index), Some(array_type)) = (index.parse::<i128>(), between(rest, "'", "'"))
    {
        return Fault::Index { index: index as i64, array_type: array_type.replace(" [", "[") };
    }
    match message.as_str() {
        "division by zero" => Fault::DivisionByZero,
        _ => Fault::Undefined(message),
    }
}

/// The error that ended the run.
pub fn address_error(log: &str) -> Option<Report> {
    let text = log.split_once("ERROR: AddressSanitizer: ")?.1;
    let headline = text.lines().next()?;
    let kind = headline.trim_start_matches("attempting ").split([' ', ':']).next()?;
    let fault = match kind {
        "heap-buffer-overflow" => out_of_bounds(text, Region::Heap),
        "global-buffer-overflow" => out_of_bounds(text, Region::Global),
        "stack-buffer-overflow" | "stack-buffer-underflow" | "dynamic-stack-buffer-overflow" => {
            out_of_bounds(text, Region::Local)
        }
        // An access that begins inside an object and runs past its end.
        "unknown-crash" if text.contains("-byte region") => out_of_bounds(text, Region::Heap),
        "unknown-crash" if text.contains("global variable") => out_of_bounds(text, Region::Global),
        "unknown-crash" if text.contains("located in stack") => out_of_bounds(text, Region::Local),
        "unknown-crash" => Fault::WildPointer,
        "heap-use-after-free" => Fault::UseAfterFree,
        "double-free" => Fault::DoubleFree,
        "free" => Fault::BadFree,
        "stack-use-after-return" | "stack-use-after-scope" => Fault::UseAfterScope {
            variable: local_object(text).and_then(|object| object.name),
            function: None,
        },
        "negative-size-param" => Fault::NegativeSize,
        _ if kind.ends_with("param-overlap") => Fault::Overlap,
        _ => Fault::Undefined(without_addresses(headline.split(" on ").next()?)),
    };
    Some(Report {
        fault,
        stack: stack_under(text, ""),
        allocated: stack_under(text, "allocated by thread"),
        freed: stack_under(text, "freed by thread"),
        owner: stack_under(text, " in frame").first().copied(),
    })
}

/// The object that an access was in or beside.
#[derive(Default)]
struct Object {
    name: Option<String>,
    size: Option<u64>,
    offset: Option<i64>,
}

fn out_of_bounds(text: &str, region: Region) -> Fault {
    let object = if region == Region::Local { local_object(text) } else { nearest_object(text) };
    let Object { name, size, offset } = object.unwrap_or_default();
    Fault::OutOfBounds { region, is_write: text.contains("\nWRITE of size"), offset, size, variable: name }
}

/// From `[32, 48) 'a' (line 5) <== Memory access at offset 48 overflows this variable`.
fn local_object(text: &str) -> Option<Object> {
    let line = text.lines().find(|line| line.contains("<== Memory access"))?;
    let (start, end) = (number_after(line, "[")?, number_after(line, ", ")?);
    Some(Object {
        name: between(line, "'", "'").map(without_addresses).filter(|name| !name.starts_with('<')),
        size: u64::try_from(end - start).ok(),
        offset: number_after(line, "at offset ").map(|offset| offset - start),
    })
}

/// An address between two globals has a line for each.
fn nearest_object(text: &str) -> Option<Object> {
    let distances = text.lines().filter_map(|line| Some((number_after(line, " is located ")?, line)));
    let (distance, line) = distances.min_by_key(|&(distance, _)| distance)?;
    let size = match line.split_once("-byte region") {
        Some((before, _)) => before.rsplit(' ').next()?.parse().ok()?,
        None => number_after(line, " of size ")?,
    };
    let offset = if line.contains("bytes to the left") || line.contains("bytes before") {
        -distance
    } else if line.contains("bytes inside") {
        distance
    } else {
        size.checked_add(distance)?
    };
    // clang calls a function's static `function.name`, and a string has no name of its own.
    let name = between(line, "global variable '", "'").filter(|name| !name.starts_with(['*', '<', '.']));
    let name = name.and_then(|name| name.rsplit('.').find(|part| part.parse::<u64>().is_err()));
    Some(Object { name: name.map(without_addresses), size: u64::try_from(size).ok(), offset: Some(offset) })
}

/// The direct leaks, or the indirect ones if there is no direct one.
pub fn leaks(log: &str) -> Vec<Report> {
    let heading = if log.contains("\nDirect leak of ") { "\nDirect leak" } else { "\nIndirect leak" };
    let leak = |text: &str| {
        let (bytes, blocks) = (number_after(text, " of ")? as u64, number_after(text, " in ")? as u64);
        let stack = stack_under(text, "");
        let fault = Fault::Leak { bytes, blocks };
        Some(Report { fault, allocated: stack.clone(), stack, freed: Vec::new(), owner: None })
    };
    log.split(heading).skip(1).filter_map(leak).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(text: &str) -> Fault {
        address_error(&format!("==7==ERROR: AddressSanitizer: {text}")).unwrap().fault
    }

    #[test]
    fn reads_both_wordings_of_an_overflow() {
        for (side, offset) in [("to the right of", 20), ("after", 20), ("to the left of", -4), ("before", -4)]
        {
            let text = format!(
                "heap-buffer-overflow on\nWRITE of size 4\n0x60 is located 4 bytes {side} 16-byte region"
            );
            let (region, offset) = (Region::Heap, Some(offset));
            assert_eq!(
                fault(&text),
                Fault::OutOfBounds { region, is_write: true, offset, size: Some(16), variable: None }
            );
        }
    }

    #[test]
    fn names_the_nearer_global() {
        let text = "global-buffer-overflow on\nREAD of size 1\n\
            0x4 is located 40 bytes before global variable 'far' defined in 'a.c' (0x9) of size 8\n\
            0x4 is located 0 bytes after global variable 'f.near' defined in 'a.c' (0x1) of size 3\n";
        let (region, variable) = (Region::Global, Some("near".into()));
        assert_eq!(
            fault(text),
            Fault::OutOfBounds { region, is_write: false, offset: Some(3), size: Some(3), variable }
        );
    }

    #[test]
    fn keeps_three_stacks_apart() {
        let log = "ERROR: AddressSanitizer: attempting double-free on 0x6 in thread T0:\n    #0 0x10 (a)\n    #1 0x11 (a)\n\n\
            freed by thread T0 here:\n    #0 0x20 (a)\n\npreviously allocated by thread T0 here:\n    #0 0x30 (a)\n";
        let report = address_error(log).unwrap();
        assert_eq!(report.fault, Fault::DoubleFree);
        assert_eq!(
            (report.stack, report.freed, report.allocated),
            (vec![0x10, 0x11], vec![0x20], vec![0x30])
        );
    }

    #[test]
    fn prefers_direct_leaks() {
        let indirect = "\nIndirect leak of 64 byte(s) in 2 object(s) allocated from:\n    #0 0x20 (a)\n";
        let both = format!(
            "\nDirect leak of 32 byte(s) in 1 object(s) allocated from:\n    #0 0x10 (a)\n{indirect}"
        );
        let found = |log| leaks(log).into_iter().map(|leak| (leak.fault, leak.stack)).collect::<Vec<_>>();
        assert_eq!(found(&both), [(Fault::Leak { bytes: 32, blocks: 1 }, vec![0x10])]);
        assert_eq!(found(indirect), [(Fault::Leak { bytes: 64, blocks: 2 }, vec![0x20])]);
    }

    #[test]
    fn reads_ubsan() {
        let index =
            undefined_fault("Index -1 out of bounds for type 'uint8_t [32]' (aka 'unsigned char[32]')");
        assert_eq!(index, Fault::Index { index: -1, array_type: "uint8_t[32]".into() });
        let misaligned = undefined_fault("Load of misaligned address 0x7ffc01 for type 'int'");
        assert_eq!(misaligned, Fault::Undefined("load of misaligned address for type 'int'".into()));
    }
}
