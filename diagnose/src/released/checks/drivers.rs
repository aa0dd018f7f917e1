//! Checks a driver as a grader would, and then runs it under the sanitizers.

use super::building::unbuilt;
use super::events::{Event, Events, Sort};
use super::probe::{Bench, Fault, Probe};
use super::round_trip::{Trials, Tried};
use super::{coders, cse13s, hc};
use crate::build::{Mix, Obstacle};
use crate::course::{DriverChecks, Role};
use crate::parallel;
use crate::report::{Finding, Kind, Rank, Results};
use crate::runner::{Ending, Run};
use crate::source::Source;
use anyhow::Result;

const BLOCKED: &str = "not run, since it fails a more basic check";

struct Examiner<'a> {
    /// Beside the student's sound modules.
    bench: Bench<'a>,
    source: &'a Source,
    /// What the modules' own checks found.
    known: &'a [Results],
}

fn bench<'a>(trials: &'a Trials, role: &'a Role, mix: Mix) -> Result<Option<Bench<'a>>> {
    Ok(trials.shop.plain(&mix, role)?.ok().map(|program| Bench { trials, role, mix, program }))
}

pub fn check(trials: &Trials, role: &Role, working: &Mix, known: &[Results]) -> Result<Results> {
    let (shop, mut results) = (trials.shop, Results::default());
    let probes = match shop.course.driver_checks {
        DriverChecks::Cse13s => cse13s::probes(role),
        DriverChecks::Hc => hc::probes(role),
        DriverChecks::None => Vec::new(),
    };
    let label = |name: &str| format!("{}: {name}", role.file);
    let memory = label("the sanitizers find nothing");
    let team = if working.swapped.contains(role.file) { working.with(role.file) } else { working.clone() };
    let ready = match shop.unit(role.file) {
        Some(unit) => bench(trials, role, team)?.map(|bench| Examiner { bench, source: unit.source, known }),
        None => None,
    };
    let Some(examiner) = ready else {
        let labels = probes.iter().map(|probe| label(probe.name)).chain([memory]);
        labels.for_each(|label| results.skip(&label, unbuilt(shop, role)));
        return Ok(results);
    };
    let (faults, unsafe_uses) = parallel::both(
        || parallel::map_limited(&probes, 2, |probe| examiner.probe(probe)),
        || examiner.sanitize(&memory),
    );
    // A memory error that comes with just the inputs that fail is their cause, and so goes first.
    let (causes, others): (Vec<_>, Vec<_>) =
        unsafe_uses?.into_iter().partition(|(_, explained)| explained.is_some());
    let explained: Vec<usize> = causes.iter().filter_map(|&(_, sample)| sample).collect();
    causes.iter().for_each(|(finding, _)| results.add(finding.clone()));
    for (probe, faults) in probes.iter().zip(faults) {
        match faults? {
            None => results.skip(&label(probe.name), BLOCKED),
            Some(faults)
                if !faults.is_empty()
                    && faults.iter().all(|fault| fault.sample.is_some_and(|it| explained.contains(&it))) =>
            {
                results.skip(&label(probe.name), &faults[0].case);
            }
            Some(faults) => {
                let findings = faults.iter().map(|fault| examiner.finding(probe, &label(probe.name), fault));
                results.judge(&label(probe.name), findings.collect::<Result<Vec<_>>>()?);
            }
        }
    }
    results.judge(&memory, causes.into_iter().chain(others).map(|(finding, _)| finding));
    Ok(results)
}

impl Examiner<'_> {
    fn alone(&self) -> Mix {
        self.bench.trials.shop.alone(self.bench.role.file)
    }

    /// The mix with the modules back in whose private names the driver uses, if it lacks any.
    fn with_own_lenders(&self) -> Option<Mix> {
        let (shop, mut mix) = (self.bench.trials.shop, Mix { lends: false, ..self.bench.mix.clone() });
        while let Some(Obstacle::Needs { from, .. }) = shop.obstacle(&mix, self.bench.role) {
            mix.swapped.take(&*from)?;
        }
        (mix.swapped != self.bench.mix.swapped).then_some(mix)
    }

    /// A fault is the driver's only if it shows whichever modules are beside it.
    fn probe(&self, probe: &Probe) -> Result<Option<Vec<Fault>>> {
        let Some(mut faults) = (probe.run)(&self.bench)? else { return Ok(None) };
        for mix in [Some(self.alone()), self.with_own_lenders()].into_iter().flatten() {
            let other =
                if faults.is_empty() { None } else { bench(self.bench.trials, self.bench.role, mix)? };
            if other
                .map(|other| (probe.run)(&other))
                .transpose()?
                .flatten()
                .is_some_and(|faults| faults.is_empty())
            {
                faults.clear();
            }
        }
        Ok(Some(faults))
    }

    fn fails(&self, sample: usize) -> Result<bool> {
        Ok(!self.bench.trials.of_sample(&self.bench.mix, sample)?.works())
    }

    fn under_sanitizers(&self, mix: &Mix, plain: &Run, finds_leaks: bool) -> Result<Option<(Tried, Events)>> {
        let trials = self.bench.trials;
        let Ok(host) = trials.shop.hosted(mix, Some(self.bench.role))? else { return Ok(None) };
        trials.rerun_in(host, plain, finds_leaks).map(Some)
    }

    fn event_finding(
        &self,
        event: &Event,
        check: &str,
        case: &str,
        (tried, events): &(Tried, Events),
    ) -> Finding {
        let line = event.lines_in(self.source).next().or(self.source.outline.global_line("main"));
        Finding { replay: tried.replay(events.log.clone()), ..event.finding(self.source, line, check, case) }
    }

    fn finding(&self, probe: &Probe, check: &str, fault: &Fault) -> Result<Finding> {
        let outline = &self.source.outline;
        let line =
            fault.anchors.iter().find_map(|pieces| outline.line_with(pieces)).or(outline.global_line("main"));
        let title = format!("{} {}", self.bench.role.stem(), fault.problem);
        let mut finding = Finding {
            cause: Some(fault.problem.into()),
            replay: fault.tried.replay(fault.tried.outcome.stderr.clone()),
            ..Finding::new(probe.kind, &self.source.name, check, title)
                .at(self.source, line)
                .with_case(&fault.case)
                .with_hint(fault.hint)
        };
        if matches!(fault.tried.outcome.ending, Ending::Signalled(_))
            && let Some(run) = self.under_sanitizers(&self.bench.mix, &fault.tried.run, false)?
            && let Some(event) = run.1.fatal().filter(|event| event.sort == Sort::Crash)
            && fault.case.contains(&fault.tried.ending())
        {
            let sample = fault
                .sample
                .map_or(String::new(), |sample| format!(" on {}", self.bench.trials.samples[sample].name));
            finding =
                self.event_finding(event, check, &format!("in `{}`{sample}", fault.tried.command()), &run);
        }
        let spoils_round_trip = fault.sample.map(|sample| self.fails(sample)).transpose()? == Some(true);
        finding.kind = if spoils_round_trip { probe.kind } else { probe.kind.max(Kind::Behaviour) };
        finding.rank = if probe.is_advice { Rank::Note } else { Rank::Handout };
        Ok(finding)
    }

    /// Whether an event is one that a module's checks have found, or that our modules do not cause.
    fn is_a_modules(&self, event: &Event, plain: &Run) -> Result<bool> {
        let top = event.frames.first().and_then(|frame| self.bench.trials.shop.course.role(&frame.file));
        let known = || self.known.iter().flat_map(|results| &results.findings);
        let is_known = known().any(|it| it.cause.is_some() && it.cause == event.site());
        let has_faulty_module =
            known().any(|it| it.kind == Kind::Essential && !self.bench.mix.swapped.contains(&*it.file));
        if is_known || (event.sort != Sort::Leak && !has_faulty_module && top.is_none_or(Role::is_driver)) {
            return Ok(is_known);
        }
        let alone = self.under_sanitizers(&self.alone(), plain, event.sort == Sort::Leak)?;
        let line = event.lines_in(self.source).next();
        let is_same = |other: &Event| other.sort == event.sort && other.lines_in(self.source).next() == line;
        Ok(alone.is_some_and(|(_, events)| !events.all.iter().any(is_same)))
    }

    /// Each finding comes with the sample whose failure it explains, if it shows on no input that passes.
    fn sanitize(&self, check: &str) -> Result<Vec<(Finding, Option<usize>)>> {
        let (trials, mut seen) = (self.bench.trials, Vec::<(Finding, Option<usize>)>::new());
        let fails =
            (0..trials.samples.len()).map(|sample| self.fails(sample)).collect::<Result<Vec<bool>>>()?;
        let mut samples: Vec<usize> =
            coders::SANITIZED_SAMPLES.into_iter().chain(fails.iter().position(|&it| it)).collect();
        samples.sort_by_key(|&sample| (fails[sample], sample));
        samples.dedup();
        for &sample in &samples {
            let Some(plain) = coders::ordinary_run(&self.bench, sample)? else { continue };

            let Some(run) = (if plain.was_stopped() {
                None
            } else {
                self.under_sanitizers(&self.bench.mix, &plain.run, sample == 0)?
            }) else {
                continue;
            };
            let fatal_site = run.1.fatal().and_then(Event::site);
            let is_worth_saying = |event: &&Event| {
                event.sort == Sort::Crash || (event.sort != Sort::Stopped && event.site() != fatal_site)
            };
            for event in run.1.all.iter().filter(is_worth_saying).take(8) {
                let mut finding =
                    self.event_finding(event, check, &format!("on {}", trials.samples[sample].name), &run);
                if event.sort == Sort::Leak {
                    finding = finding.with_hint(
                        "What is built or allocated on this line must be deleted before the program ends.",
                    );
                    finding.cause = Some(format!("leak {:?}", finding.line));
                }
                if event.sort == Sort::Crash && plain.has_exited() {
                    // A plain build survives it.
                    finding.title = finding.title.replace(" crashes", " misuses memory");
                    finding.summary = finding.summary.replace("crashes in", "misuses memory in");
                }
                if seen.iter().any(|(old, _)| old.cause == finding.cause)
                    || self.is_a_modules(event, &plain.run)?
                {
                    continue;
                }
                let can_break =
                    fails[sample] && (event.sort == Sort::Crash || event.deed.contains("out of bounds"));
                finding.kind = if can_break { Kind::Essential } else { finding.kind };
                seen.push((finding, (can_break && !fails[samples[0]]).then_some(sample)));
            }
        }
        Ok(seen)
    }
}
