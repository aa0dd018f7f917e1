//! Runs the C checks of c_tests/handout on one module, with ours for the rest.

use super::building::unbuilt;
use super::events::{Event, Events, Sort};
use super::round_trip::{Trials, Tried};
use crate::build::{Mix, Workshop};
use crate::course::Role;
use crate::report::{Finding, Kind, Rank, Results};
use crate::runner::{Ending, Pace, Run};
use crate::source::Source;
use anyhow::Result;
use std::collections::BTreeSet;

const BLOCKED: &str = "not run, since a function that it needs is missing or fails another check";

/// A row of the host's list. handout.h describes the fields.
struct Check<'a> {
    name: &'a str,
    functions: Vec<&'a str>,
    weight: &'a str,
    problem: &'a str,
    hint: &'a str,
    clues: &'a str,
    after: &'a str,
    counter: &'a str,
    unless: &'a str,
}

impl<'a> Check<'a> {
    fn all_for(shop: &Workshop, list: &'a str, role: &Role) -> Vec<Self> {
        let parse = |row: &'a str| {
            let [name, functions, weight, problem, hint, clues, after, counter, unless] =
                row.split('\t').collect::<Vec<_>>().try_into().ok()?;
            Some(Self {
                name,
                functions: functions.split(' ').collect(),
                weight,
                problem,
                hint,
                clues,
                after,
                counter,
                unless,
            })
        };
        let is_own =
            |check: &Self| shop.owner_of(check.functions[0]).is_some_and(|owner| owner.file == role.file);
        list.lines().filter_map(parse).filter(is_own).collect()
    }

    /// Its name for people.
    fn label(&self, role: &Role) -> String {
        let mut label = self.name.replace('_', " ");
        for function in &self.functions {
            label = label.replace(&function.replace('_', " "), function);
        }
        format!("{}: {label}", role.file)
    }

    fn kind(&self) -> Kind {
        match self.weight {
            "round trip" => Kind::Essential,
            "leak" => Kind::Leak,
            "print" => Kind::Print,
            _ => Kind::Behaviour,
        }
    }
}

enum Verdict {
    Passed,
    Blocked(&'static str),
    Failed(Box<Finding>),
}

/// One run of one check on one module.
struct Attempt<'a> {
    shop: &'a Workshop<'a>,
    role: &'a Role,
    source: &'a Source,
    check: &'a Check<'a>,
    tried: Tried,
    events: Events,
}

impl<'a> Attempt<'a> {
    fn new(trials: &'a Trials, role: &'a Role, check: &'a Check, mix: &Mix) -> Result<Option<Self>> {
        let shop = trials.shop;
        let (Some(unit), Ok(host)) = (shop.unit(role.file), shop.hosted(mix, None)?) else { return Ok(None) };
        let pace = if check.weight == "speed" { Pace::Timed } else { Pace::Usual };
        let tried = trials.run(
            Run { arguments: vec![check.name.into()], pace, ..host }.sanitized(check.weight == "leak"),
        )?;
        Ok(Some(Self { shop, role, source: unit.source, check, events: Events::of(shop, &tried), tried }))
    }

    /// The last thing that the check said under this key.
    fn said(&self, key: &str) -> Option<&str> {
        let start = format!("check: {key}: ");
        self.tried.outcome.stderr.lines().rev().find_map(|row| row.strip_prefix(&start))
    }

    fn case(&self) -> String {
        format!("after {}", self.said("calls").unwrap_or(self.function()))
    }

    /// The function that the check blames.
    fn function(&self) -> &str {
        let has_clue = |name: &&str| {
            self.check.clues.split(' ').any(|clue| self.source.outline.reach(name).contains(clue))
        };
        let functions = &self.check.functions;
        self.said("function").or_else(|| functions.iter().copied().find(has_clue)).unwrap_or(functions[0])
    }

    fn start_of(&self, function: &str) -> Option<usize> {
        self.source.outline.global_line(function)
    }

    fn function_at(&self, line: usize) -> Option<&str> {
        self.source.outline.function_at(line).map(|function| &*function.name)
    }

    fn finish(&self, finding: Finding, owner: &str) -> Finding {
        let function = finding.function.clone().or(Some(owner.into()));
        Finding {
            function,
            owners: vec![owner.into()],
            replay: self.tried.replay(self.events.log.clone()),
            ..finding
        }
    }

    fn event_finding(&self, event: &Event) -> Finding {
        let mut lines: Vec<usize> = event.lines_in(self.source).rev().collect();
        let entry = lines.first().and_then(|&line| self.function_at(line)).unwrap_or(self.function());
        // Where it calls another of the header's functions, that one has checks of its own.
        let is_other = |&line: &usize| {
            self.function_at(line).is_some_and(|name| name != entry && self.shop.owner_of(name).is_some())
        };
        lines.truncate(
            lines.iter().position(is_other).filter(|_| !self.role.is_opaque).unwrap_or(lines.len()),
        );
        let (owner, line) = match event.sort {
            Sort::Leak if entry != self.function() => (self.function(), None),
            Sort::Stopped => (entry, None),
            _ => (entry, lines.last().copied()),
        };
        let mut finding = event.finding(
            self.source,
            line.or(self.start_of(owner)),
            &self.check.label(self.role),
            &self.case(),
        );
        if let (Sort::Leak, Some(&line)) = (event.sort, lines.last()) {
            finding.case = Some(format!(
                "{}, {} allocated at {}:{line} were never freed",
                self.case(),
                event.deed,
                self.source.name
            ));
            finding.cause = Some(format!("leak {line}"));
        } else if event.sort == Sort::Stopped {
            finding.cause = Some(format!("stopped {owner}"));
        } else if event.sort == Sort::Crash && event.frames.is_empty() {
            finding.case = Some(format!("{}, a caller that uses the result {}", self.case(), event.deed));
            finding.title = format!("{owner} makes its caller crash");
        }
        self.finish(finding, owner)
    }

    fn fatal_finding(&self, event: &Event) -> Finding {
        let mut finding = self.event_finding(event);
        // A leak check makes only ordinary calls.
        finding.kind = if self.check.kind() == Kind::Leak { Kind::Essential } else { self.check.kind() };
        let is_blamed = finding.owners.iter().any(|owner| self.check.functions.contains(&&**owner));
        if self.check.weight == "speed" && event.sort == Sort::Stopped {
            finding.title = format!("{} {}", self.function(), self.check.problem);
            finding.summary.clone_from(&finding.title);
            finding.case =
                Some(format!("{}, it had to be stopped, though it does end on a short text", self.case()));
            finding.with_hint(self.check.hint)
        } else if is_blamed
            && self.check.weight == "round trip"
            && !event.has_own_cause()
            && !self.check.hint.is_empty()
        {
            finding.with_hint(self.check.hint)
        } else {
            finding
        }
    }

    fn mismatch(&self, title: String, case: String) -> Finding {
        let (check, function) = (self.check, self.function());
        let finding = Finding::new(check.kind(), &self.source.name, &check.label(self.role), title);
        let mut finding = finding
            .at(self.source, self.start_of(function))
            .with_case(case)
            .with_hint(self.said("hint").unwrap_or(check.hint));
        finding.cause = self.said("cause").map(String::from);
        let is_own = |source: &Source, name: &str| source.name == self.source.name && name == function;
        let mut sources = self.shop.folder.sources.iter();
        if !check.counter.is_empty()
            && sources.any(|source| source.outline.adding_to(check.counter).any(|name| !is_own(source, name)))
        {
            finding.rank = Rank::Note;
        }
        self.finish(finding, function)
    }

    fn verdict(&self) -> Verdict {
        let leak = self.events.all.iter().find(|event| event.sort == Sort::Leak);
        let problem = self.said("problem").unwrap_or(self.check.problem);
        let finding = match (self.events.fatal(), self.said("expected"), self.said("end"), leak) {
            (Some(event), ..) => self.fatal_finding(event),
            (_, Some(expected), ..) if !problem.is_empty() => self.mismatch(
                format!("{} {problem}", self.function()),
                format!("{}, expected {expected}", self.case()),
            ),
            (_, _, Some("passed"), Some(leak)) => self.event_finding(leak).with_hint(self.check.hint),
            _ if self.events.could_not_check_leaks => {
                return Verdict::Blocked("not run, since LeakSanitizer cannot work on this machine");
            }
            (_, _, Some("passed"), None) => return Verdict::Passed,
            // The loader's status for a name that nothing defines, which is reported as such.
            (_, None, None, _) if self.tried.outcome.ending != Ending::Exited(127) => {
                let case =
                    format!("{}, expected it to return, and it {}", self.case(), self.tried.outcome.ending);
                let hint =
                    "A module reports a problem through its result. Only main decides to end the program.";
                self.mismatch(format!("{} ends the program", self.function()), case).with_hint(hint)
            }
            _ => return Verdict::Blocked(BLOCKED),
        };
        let pieces: Vec<&str> = self.check.unless.split_whitespace().collect();
        let mut drivers = self
            .shop
            .course
            .roles
            .iter()
            .filter(|role| role.is_driver())
            .filter_map(|role| self.shop.folder.get(role.file));
        let is_advice = !pieces.is_empty()
            && !finding.is_crash
            && drivers.any(|driver| driver.outline.line_with(&pieces).is_some());
        Verdict::Failed(Box::new(if is_advice { Finding { rank: Rank::Note, ..finding } } else { finding }))
    }

    /// What a run shows beside its verdict.
    fn side_findings(&self) -> Vec<Finding> {
        let undefined =
            self.events.all.iter().filter(|event| {
                event.sort == Sort::Undefined && event.lines_in(self.source).next().is_some()
            });
        // Undefined behaviour in a run that fails is that failure's cause, and no second fault.
        let has_passed = self.said("end") == Some("passed");
        let mut findings: Vec<Finding> =
            undefined.filter(|_| has_passed).map(|event| self.event_finding(event)).collect();
        let is_ordinary = self.check.kind() == Kind::Essential && has_passed;
        if is_ordinary && self.shop.course.uses_stdout && !self.tried.outcome.stdout.is_empty() {
            let case = format!("{}, expected nothing there", self.case());
            let finding = self.mismatch(format!("{} prints on standard output", self.function()), case);
            let hint = "Without -o the program's data goes there too, so a debug print spoils it.";
            findings.push(Finding {
                kind: Kind::Print,
                cause: Some("prints".into()),
                ..finding.with_hint(hint)
            });
        }
        findings
    }
}

/// Builds what `check` needs, so that this can overlap other work. `check` reports any error.
pub fn prepare(shop: &Workshop, role: &Role) {
    _ = shop.unit(role.file).map(|_| shop.hosted(&shop.alone(role.file), None));
}

pub fn check(trials: &Trials, role: &Role, has_other_layout: bool) -> Result<Results> {
    let (shop, mut results) = (trials.shop, Results::default());
    let (host, alone, missing) =
        (shop.toolchain.host(shop.course)?, shop.alone(role.file), shop.missing_from(role));
    // The checks that failed, each with whether it had to be stopped.
    let mut failed: Vec<(&str, bool)> = Vec::new();
    let mut faulty = BTreeSet::<String>::new();
    for check in &Check::all_for(shop, &host.checks, role) {
        let label = check.label(role);
        if has_other_layout {
            results.skip(&label, "not run, since a struct in the headers is not the course's");
            continue;
        }
        let explanation =
            failed.iter().find(|(name, _)| check.after.split(' ').any(|earlier| earlier == *name)).copied();
        let is_pointless =
            missing.contains(&check.functions[0]) || explanation.is_some_and(|(_, was_stopped)| was_stopped);
        let attempt = if is_pointless { None } else { Attempt::new(trials, role, check, &alone)? };
        let Some(mut attempt) = attempt else {
            results.skip(
                &label,
                if is_pointless && shop.unit(role.file).is_some() { BLOCKED } else { unbuilt(shop, role) },
            );
            failed.extend(explanation.map(|(_, was_stopped)| (check.name, was_stopped)));
            continue;
        };
        if !role.is_opaque && explanation.is_none() && !matches!(attempt.verdict(), Verdict::Passed) {
            // A function that only passes on another's fault is tried again, with ours for that other.
            let own: Vec<&str> = if role.partners.contains(&check.functions[0]) {
                role.partners.into()
            } else {
                check.functions.clone()
            };
            let is_called =
                |name: &str| own.iter().any(|caller| attempt.source.outline.reach(caller).contains(name));
            let replaced: BTreeSet<String> =
                faulty.iter().filter(|name| !own.contains(&&***name) && is_called(name)).cloned().collect();
            if !replaced.is_empty() {
                attempt =
                    Attempt::new(trials, role, check, &Mix { replaced, ..alone.clone() })?.unwrap_or(attempt);
            }
        }
        match attempt.verdict() {
            Verdict::Passed => results.pass(&label),
            Verdict::Blocked(reason) => results.skip(&label, reason),
            Verdict::Failed(finding) => {
                failed.push((
                    check.name,
                    attempt.events.fatal().is_some_and(|event| event.sort == Sort::Stopped),
                ));
                // Going outside an array is a fault of its own, whatever else is wrong.
                let overflows = attempt.events.fatal().is_some_and(Event::is_overflow) && !role.is_opaque;
                if explanation.is_some() && !overflows {
                    results.skip(&label, &finding.message());
                    continue;
                }
                faulty.extend(
                    finding
                        .owners
                        .iter()
                        .filter(|_| check.counter.is_empty() && finding.kind != Kind::Print)
                        .cloned(),
                );
                results.judge(&label, [*finding]);
            }
        }
        attempt.side_findings().into_iter().for_each(|finding| results.add(finding));
    }
    Ok(results)
}

/// The results of `check`, less the failures that go away beside the student's own sound modules.
pub fn excuse_teamwork(trials: &Trials, role: &Role, working: &Mix, alone: &Results) -> Result<Results> {
    let shop = trials.shop;
    let mut results = Results { findings: alone.findings.clone(), scores: alone.scores.clone() };
    let (host, team) = (shop.toolchain.host(shop.course)?, working.with(role.file));
    let is_teammate = |name: &String| {
        shop.owner_of(name).is_some_and(|owner| !owner.is_provided && shop.kept(&team, owner.file).is_some())
    };
    if !shop.unit(role.file).is_some_and(|unit| unit.symbols.undefined.iter().any(is_teammate)) {
        return Ok(results);
    }
    let mut is_any_excused = false;
    for check in Check::all_for(shop, &host.checks, role).iter().filter(|check| check.weight != "speed") {
        let label = check.label(role);
        let Some(score) =
            results.scores.iter_mut().find(|score| score.check == label && score.failure.is_some())
        else {
            continue;
        };
        let is_its_failure =
            |finding: &Finding| finding.check == label && score.failure == Some(finding.message());
        let Some(at) =
            results.findings.iter().position(is_its_failure).map(Some).or(is_any_excused.then_some(None))
        else {
            continue;
        };
        if Attempt::new(trials, role, check, &team)?
            .is_some_and(|attempt| matches!(attempt.verdict(), Verdict::Passed))
        {
            (score.failure, is_any_excused) = (None, true);
            at.map(|at| results.findings.remove(at));
        }
    }
    Ok(results)
}
