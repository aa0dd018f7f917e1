//! Reads what a course.toml says of its programs: the runs, what they must leave, and their checks.

use super::assignment::{Expectation, Expected, INPUT, Step, names_file};
use super::manifest::{ExpectedName, Manifest, ProgramCheckTable, RunTable, Text};
use super::mistake::Mistake;
use super::names;
use super::program_check::{Change, Demand, ProgramCheck};
use toml::Spanned;

const PERMISSION_BITS: u32 = 0o777;

/// A patch further into a file than this is a slip.
const FURTHEST_PATCH: usize = 1 << 20;

pub fn steps(tables: &[Spanned<RunTable>]) -> Result<Vec<Step>, Mistake> {
    if tables.is_empty() {
        return Err(Mistake::at_offset(0, "there is no [[run]], so there is no program to try"));
    }
    let mut steps = Vec::new();
    for table in tables {
        steps.push(step(table, &steps)?);
    }
    Ok(steps)
}

fn step(spanned: &Spanned<RunTable>, earlier: &[Step]) -> Result<Step, Mistake> {
    let table = spanned.get_ref();
    let existing_file = |text: &Text| {
        let file = names::file(text)?;
        if file != INPUT && !earlier.iter().any(|step| may_write(step, &file)) {
            return Err(Mistake::at(
                text,
                format!("`{file}` is not `{INPUT}`, and no earlier run writes it"),
            ));
        }
        Ok(file)
    };
    let mut step = Step {
        program: names::file(&table.program)?,
        arguments: names::each(&table.arguments, names::argument)?,
        stdin: table.stdin.as_ref().map(existing_file).transpose()?,
        stdout: table.stdout.as_ref().map(names::file).transpose()?,
        ..Step::default()
    };
    if let Some(stdout) = &table.stdout
        && (stdout.get_ref() == INPUT || step.stdout == step.stdin)
    {
        return Err(Mistake::at(
            stdout,
            format!("`stdout` would overwrite `{stdout}`. Give it another name"),
        ));
    }
    match (&table.reads, &table.writes) {
        (None, None) => {}
        (Some(reads), Some(writes)) => {
            step.reads = names::each(reads, existing_file)?;
            step.writes = names::each(writes, names::file)?;
            step.reads.extend(step.stdin.clone().filter(|file| !step.reads.contains(file)));
            step.writes.extend(step.stdout.clone().filter(|file| !step.writes.contains(file)));
        }
        _ => return Err(Mistake::at(spanned, "this run needs both `reads` and `writes`, or neither")),
    }
    Ok(step)
}

fn may_write(step: &Step, file: &str) -> bool {
    if !step.reads.is_empty() || !step.writes.is_empty() {
        return step.writes.iter().any(|written| written == file);
    }
    let is_argument = step.arguments.iter().any(|argument| names_file(argument, file));
    file != INPUT && (is_argument || step.stdout.as_deref() == Some(file))
}

pub fn expectations(manifest: &Manifest, steps: &[Step]) -> Result<Vec<Expectation>, Mistake> {
    let mut files: Vec<&Text> = manifest.expect.keys().collect();
    files.extend(manifest.formats.keys().filter(|file| !manifest.expect.contains_key(*file)));
    files.sort_by_key(|file| file.span().start);
    if files.is_empty() {
        let cause = "nothing is expected of the runs. Add [expect], with a line such as output = \"input\"";
        return Err(Mistake::at_offset(manifest.run.last().map_or(0, |run| run.span().start), cause));
    }
    let mut expectations = Vec::new();
    for text in files {
        let file = names::file(text)?;
        if !steps.iter().any(|step| may_write(step, &file)) {
            let cause =
                format!("no run names `{file}` as a file to write, in `arguments`, `stdout` or `writes`");
            return Err(Mistake::at(text, cause));
        }
        let equals = match manifest.expect.get(text) {
            Some(ExpectedName::Input) => Expected::Input,
            Some(ExpectedName::Reference) => Expected::Reference,
            None => Expected::Anything,
        };
        expectations.push(Expectation { file, equals, format: manifest.formats.get(text).copied() });
    }
    Ok(expectations)
}

pub fn program_checks(tables: &[ProgramCheckTable], steps: &[Step]) -> Result<Vec<ProgramCheck>, Mistake> {
    let mut checks: Vec<ProgramCheck> = Vec::new();
    for table in tables {
        let check = program_check(table, steps)?;
        for program in &check.programs {
            let is_earlier = |name: &String| {
                checks.iter().any(|other| other.name == *name && other.programs.contains(program))
            };
            if is_earlier(&check.name) {
                return Err(Mistake::at(
                    &table.name,
                    format!("{program} has two checks named `{}`", check.name),
                ));
            }
            if let Some(unknown) = table.after.iter().find(|name| !is_earlier(name.get_ref())) {
                return Err(Mistake::at(
                    unknown,
                    format!("{program} has no earlier check named `{unknown}`"),
                ));
            }
        }
        checks.push(check);
    }
    Ok(checks)
}

fn program_check(table: &ProgramCheckTable, steps: &[Step]) -> Result<ProgramCheck, Mistake> {
    if table.demands.get_ref().is_empty() {
        return Err(Mistake::at(&table.demands, "`demands` is empty, so this check could never fail"));
    }
    Ok(ProgramCheck {
        name: names::phrase(&table.name)?,
        programs: checked_programs(table, steps)?,
        problem: names::phrase(&table.problem)?,
        hint: table.hint.clone(),
        is_advice: table.advice,
        after: names::each(&table.after, names::phrase)?,
        changes: table.changes.iter().map(change).collect::<Result<_, _>>()?,
        demands: table.demands.get_ref().iter().map(demand).collect::<Result<_, _>>()?,
        about: names::each(&table.about, names::identifier)?,
    })
}

/// A check that names no programs is for all of them.
fn checked_programs(table: &ProgramCheckTable, steps: &[Step]) -> Result<Vec<String>, Mistake> {
    let mut programs: Vec<String> = Vec::new();
    for step in steps {
        if !programs.contains(&step.program) {
            programs.push(step.program.clone());
        }
    }
    let Some(named) = &table.programs else { return Ok(programs) };
    if named.is_empty() {
        return Err(Mistake::at(&table.name, "this check's `programs` is empty, so it would never run"));
    }
    if let Some(unknown) = named.iter().find(|name| !programs.contains(name.get_ref())) {
        return Err(Mistake::at(unknown, format!("no run has the program `{unknown}`")));
    }
    programs.retain(|program| named.iter().any(|name| name.get_ref() == program));
    Ok(programs)
}

fn not_a_mode<T>(value: &Spanned<T>) -> Mistake {
    Mistake::at(value, "a mode is at most 0o777. Write it in octal, as in 0o750")
}

fn change(change: &Spanned<Change>) -> Result<Change, Mistake> {
    match change.get_ref() {
        Change::AddArguments(arguments) | Change::Arguments(arguments) => {
            for argument in arguments {
                names::argument(&Text::new(change.span(), argument.clone()))?;
            }
        }
        Change::InputMode(mode) if *mode > PERMISSION_BITS => return Err(not_a_mode(change)),
        Change::Patch { at, bytes } if bytes.is_empty() || *at > FURTHEST_PATCH => {
            let cause = format!("a patch needs some `bytes`, and an `at` of at most {FURTHEST_PATCH}");
            return Err(Mistake::at(change, cause));
        }
        _ => {}
    }
    Ok(change.get_ref().clone())
}

fn demand(demand: &Spanned<Demand>) -> Result<Demand, Mistake> {
    match *demand.get_ref() {
        Demand::OutputMode(mode) if mode > PERMISSION_BITS => Err(not_a_mode(demand)),
        Demand::OutputField { size, .. } if !(1..=8).contains(&size) => {
            Err(Mistake::at(demand, "a field's `size` is from 1 to 8 bytes"))
        }
        Demand::OutputField { mask, value, .. } if value & !mask != 0 => {
            Err(Mistake::at(demand, "`value` has bits that `mask` lacks, so no output could pass"))
        }
        sound => Ok(sound),
    }
}
