//! What shows before anything runs: errors, warnings, changed headers, and names that do not link.

use crate::build::{Message, Obstacle, Unit, Workshop, our_header};
use crate::course::Role;
use crate::report::{Finding, Kind, Rank, Replay, Results};
use crate::words::{self, shell_word};
use anyhow::Result;
use std::fmt::Write;

const LINKS: &str = "the files link as they are";
const HEADERS: &str = "the headers are the course's";

pub fn check(shop: &Workshop) -> Result<Results> {
    let mut results = Results::default();
    for role in shop.course.roles.iter().filter(|role| !role.is_provided) {
        let check = format!("{} compiles", role.file);
        match shop.unit(role.file) {
            Some(unit) => results.judge(&check, compile_error(shop, unit)),
            None => results.skip(&check, &format!("the folder has no {}", role.file)),
        }
    }
    for unit in &shop.units {
        if unit.role.is_none_or(|role| role.is_provided) {
            compile_error(shop, unit).into_iter().for_each(|finding| results.add(finding));
        }
        warnings(shop, unit).into_iter().for_each(|finding| results.add(finding));
    }
    let shared =
        shop.shared_globals.iter().filter_map(|it| defined_twice(shop, &it.file, &it.name, &it.other));
    let only_with_flag = |finding: Finding| {
        finding.with_case("the two link only with -fcommon, which compilers no longer assume")
    };
    results.judge(LINKS, shared.map(only_with_flag));
    results.judge(HEADERS, changed_headers(shop)?);
    Ok(results)
}

fn compile_replay(shop: &Workshop, unit: &Unit, then: &str) -> Option<Replay> {
    let (compiler, flags) = (shop.toolchain.command(), shop.course.warning_flags.join(" "));
    let command =
        format!("{compiler} {flags} -c {} -o file.o{then}", shell_word(&format!("./{}", unit.source.name)));
    Some(Replay::Build { command, log: unit.log.clone() })
}

pub fn compile_error(shop: &Workshop, unit: &Unit) -> Option<Finding> {
    if unit.compiles {
        return None;
    }
    let file = &unit.source.name;
    let errors: Vec<Message> =
        Message::all_in(&unit.log).filter(|message| message.level == "error").collect();
    let (line, mut text) = match errors.first() {
        Some(first) if first.file == file => (Some(first.line), first.text.into()),
        Some(first) => {
            (Message::include_line(&unit.log, file), format!("{}:{}: {}", first.file, first.line, first.text))
        }
        None => (
            None,
            unit.log
                .lines()
                .rfind(|row| row.contains("error"))
                .unwrap_or("")
                .rsplit("error: ")
                .collect::<Vec<_>>()[0]
                .to_owned(),
        ),
    };
    let mut hint =
        if errors.len() > 1 { "There are more errors after this one, and it may cause them." } else { "" };
    if unit.source.bytes.iter().take(64).any(|&byte| byte == 0) {
        (text, hint) = ("it is in UTF-16, or is not text".into(), "Save it as UTF-8.");
    }
    let title = format!("{file} does not compile: {}", words::clipped(&text, 200));
    let finding = Finding::new(Kind::Build, file, &format!("{file} compiles"), title).at(unit.source, line);
    let summary =
        format!("does not compile: {file}:{}: {}", finding.line.unwrap_or(1), words::clipped(&text, 80));
    Some(
        Finding { summary, cause: Some("compile".into()), replay: compile_replay(shop, unit, ""), ..finding }
            .with_hint(hint),
    )
}

/// The first warning of each kind in a file.
fn warnings(shop: &Workshop, unit: &Unit) -> Vec<Finding> {
    let all: Vec<Message> = Message::all_in(&unit.log).filter(|message| message.level == "warning").collect();
    let kind_of = |message: &Message| {
        message.text.rsplit_once(" [-W").map_or(message.text, |(_, flag)| flag).to_owned()
    };
    let finding = |message: &Message| {
        let source = shop.folder.get(message.file)?;
        let title = format!("the compiler warns: {}", words::clipped(message.text, 200));
        let finding =
            Finding::new(Kind::Warning, message.file, &format!("{} compiles", unit.source.name), title);
        let more = all
            .iter()
            .filter(|other| other.file == message.file && kind_of(other) == kind_of(message))
            .count()
            - 1;
        let more = if more > 0 { format!("; the file has {more} more like it") } else { String::new() };
        let case = format!("the course compiles with -Werror, which makes this an error{more}");
        let replay = compile_replay(shop, unit, " -Werror");
        Some(Finding {
            rank: Rank::Note,
            cause: Some(kind_of(message)),
            replay,
            ..finding.at(source, Some(message.line)).with_case(case)
        })
    };
    all.iter().take(200).filter_map(finding).collect()
}

/// Adds a finding for each function of a module's header that it lacks.
pub fn add_missing(shop: &Workshop, role: &Role, results: &mut Results) {
    let Some(header) = role.header else { return };
    let check = format!("{} has every function", role.file);
    let unit = shop.unit(role.file).filter(|unit| unit.compiles);
    let missing =
        shop.missing_from(role).into_iter().filter_map(|name| Some(lacks(shop, unit?, name, header)));
    match unit {
        _ if role.is_provided => missing.for_each(|finding| results.add(finding)),
        Some(_) => results.judge(&check, missing),
        None => results.skip(&check, unbuilt(shop, role)),
    }
}

/// Why a file's checks cannot run.
pub fn unbuilt(shop: &Workshop, role: &Role) -> &'static str {
    if shop.unit(role.file).is_some() {
        "not run, since the file does not build"
    } else {
        "not run, since the folder lacks the file"
    }
}

fn lacks(shop: &Workshop, unit: &Unit, name: &str, header: &str) -> Finding {
    let file = &unit.source.name;
    let kind = if name.contains("_print") { Kind::Print } else { Kind::Behaviour };
    let finding =
        Finding::new(kind, file, &format!("{file} has every function"), format!("{file} lacks {name}"));
    let is_function = name == "main" || unit.role.is_some_and(|role| shop.functions_of(role).contains(&name));
    let definition = unit.source.outline.function(name).map(|function| function.first_line);
    let hint = match definition {
        Some(_) => "It is there, but no other file can see it. Is it static or inline?",
        None if is_function => "Is it missing, or spelled another way?",
        None => "extern in a header only declares a variable. One .c file must also define it.",
    };
    Finding {
        function: is_function.then(|| name.into()),
        line: definition.or_else(|| unit.source.outline.use_line(name).filter(|_| !is_function)),
        owners: vec![name.into()],
        cause: Some(format!("lacks {name}")),
        is_missing_function: is_function,
        replay: compile_replay(shop, unit, &format!(" && nm -g --defined-only file.o | grep -w {name}")),
        ..finding.with_case(format!("{header} needs it, and the file does not define it")).with_hint(hint)
    }
}

/// The command that links a file with the other modules and helpers.
fn link_replay(shop: &Workshop, file: &str, other: &str, log: String) -> Option<Replay> {
    let is_driver = |name: &str| shop.course.role(name).is_some_and(Role::is_driver);
    let names = || shop.units.iter().map(|unit| &*unit.source.name);
    let driver = [file, other].into_iter().chain(names()).find(|name| is_driver(name));
    let files = driver.into_iter().chain(names().filter(|name| !is_driver(name)));
    let files: Vec<String> = files.map(|name| shell_word(&format!("./{name}"))).collect();
    Some(Replay::Build {
        command: format!("{} -w -fno-common {} -lm", shop.toolchain.command(), files.join(" ")),
        log,
    })
}

fn defined_twice(shop: &Workshop, file: &str, name: &str, other: &str) -> Option<Finding> {
    let title = format!("{name} is defined twice, in {file} and in {other}");
    // A definition in a header is in every file that includes it.
    let headers = shop.folder.sources.iter().filter(|source| source.name.ends_with(".h"));
    let mut places = shop.folder.get(file).into_iter().chain(headers);
    let source =
        places.find(|source| source.outline.global_line(name).is_some()).or(shop.folder.get(file))?;
    let finding = Finding::new(Kind::Build, &source.name, LINKS, title.clone())
        .at(source, source.outline.global_line(name));
    let hint = "A name is defined in one .c file. Others declare it extern, or keep their own static.";
    Some(
        Finding {
            cause: Some(format!("twice {name}")),
            replay: link_replay(shop, file, other, title),
            ..finding
        }
        .with_hint(hint),
    )
}

/// A clause that says what stops a build.
pub fn describe(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::DoesNotCompile { file } => format!("{file} does not compile"),
        Obstacle::Lacks { file, name } => format!("{file} lacks {name}"),
        Obstacle::Needs { file, name, from } => format!("{file} needs {name} from {from}"),
        Obstacle::DefinedTwice { file, name, other } => {
            format!("{name} is defined twice, in {file} and in {other}")
        }
        Obstacle::Undefined { file, name, .. } => {
            format!("{file} uses {name}, which no file of its program defines")
        }
        Obstacle::Linker { log } => {
            format!("the linker says \"{}\"", words::clipped(log.lines().next().unwrap_or(""), 120))
        }
    }
}

/// The finding for a file with which a program cannot be built.
pub fn obstacle_finding(shop: &Workshop, unit: &Unit, obstacle: &Obstacle) -> Option<Finding> {
    let (source, file) = (unit.source, &*unit.source.name);
    let at_use = |kind, name: &str, log: &str| Finding {
        replay: link_replay(shop, file, file, log.into()),
        ..Finding::new(kind, file, LINKS, describe(obstacle)).at(source, source.outline.use_line(name))
    };
    Some(match obstacle {
        Obstacle::DoesNotCompile { .. } => return compile_error(shop, unit),
        Obstacle::Lacks { file: lacking, name } if lacking == file => {
            let header = unit.role.and_then(|role| role.header).unwrap_or("the program");
            Finding { kind: Kind::Build, ..lacks(shop, unit, name, header) }
        }
        Obstacle::Lacks { name, .. } => at_use(Kind::Coupling, name, ""),
        Obstacle::Needs { name, from, .. } => at_use(Kind::Coupling, name, "")
            .with_case(format!(
                "{name} is not in the course's headers, so this file must be swapped whenever {from} is"
            ))
            .with_hint(&format!("This may be sound. Mend {from} first.")),
        Obstacle::DefinedTwice { file: first, name, other } => {
            let finding = defined_twice(shop, file, name, if first == file { other } else { first })?;
            if finding.file == file { finding } else { at_use(Kind::Build, name, "") }
        }
        Obstacle::Undefined { name, log, .. } => at_use(Kind::Build, name, log)
            .with_hint("Is it spelled as where it is defined, and not static there?"),
        Obstacle::Linker { log } => at_use(Kind::Build, "main", log),
    })
}

/// Whether a module includes a header whose struct was changed, so that our checks would misread it.
pub fn has_other_layout(shop: &Workshop, role: &Role, built: &Results) -> bool {
    let sources =
        || [Some(role.file), role.header].into_iter().flatten().filter_map(|name| shop.folder.get(name));
    let mut changed = built.findings.iter().filter(|it| it.check == HEADERS && it.function.is_none());
    changed.any(|header| sources().any(|source| source.text.contains(&format!("\"{}\"", header.file))))
}

/// Compiles the course's declarations after the folder's own headers, with which they must agree.
fn changed_headers(shop: &Workshop) -> Result<Vec<Finding>> {
    const PROBE: &str = "course.headers.c";
    let mut text = String::from("#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n");
    shop.course.headers().try_for_each(|header| writeln!(text, "#include \"{header}\""))?;
    // For each line from here on: the header that it tests, and the function, if any.
    let (first_line, mut tested) = (text.lines().count() + 1, Vec::new());
    for &(header, condition) in shop.course.layout {
        writeln!(text, "_Static_assert({condition}, \"\");")?;
        tested.push((header, None));
    }
    for (role, header) in shop.course.roles.iter().filter_map(|role| Some((role, role.header?))) {
        let ours = our_header(shop.course, header).text;
        for name in shop.functions_of(role) {
            let declares = |line: &&str| {
                line.ends_with(");")
                    && [' ', '*'].iter().any(|before| line.contains(&format!("{before}{name}(")))
            };
            writeln!(text, "{}", ours.lines().rfind(declares).unwrap_or(""))?;
            tested.push((header, Some(name)));
        }
    }
    std::fs::write(shop.place.path().join(PROBE), text)?;
    let Err(log) = shop.compile(PROBE, &["-w", "-fsyntax-only"], false, "probe.o")? else {
        return Ok(Vec::new());
    };
    let errors: Vec<Message> = Message::all_in(&log).filter(|message| message.level == "error").collect();
    let finding = |error: &Message| {
        let &(header, function) = tested.get(error.line.checked_sub(first_line)?)?;
        let source = shop.folder.get(header)?;
        let title =
            format!("{header} is not the course's: {} differs", function.unwrap_or("a struct or a size"));
        let line = function.and_then(|name| source.outline.global_line(name));
        let command = format!("{} -fsyntax-only {PROBE}", shop.toolchain.command());
        let finding = Finding {
            function: function.map(String::from),
            cause: Some("changed".into()),
            replay: Some(Replay::Build { command, log: log.clone() }),
            ..Finding::new(Kind::Build, header, HEADERS, title).at(source, line)
        };
        Some(finding.with_hint("The headers may not be changed. Our modules expect the course's, so other findings may follow from this."))
    };
    // A header that does not compile is reported through the files that include it.
    Ok(errors.iter().take_while(|error| error.file == PROBE).filter_map(finding).collect())
}
