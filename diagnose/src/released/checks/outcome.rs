//! The verdict on the program, and the sentences that open its report.

use super::building;
use super::round_trip::{Trial, Trials};
use crate::build::Mix;
use crate::report::{Report, Score, Verdict};
use crate::words;

pub fn describe(trials: &Trials, own: &[Trial], working: &Mix, report: &mut Report) {
    let shop = trials.shop;
    let names = |works: bool| -> Vec<&str> {
        trials
            .samples
            .iter()
            .zip(own)
            .filter(|(_, trial)| trial.works() == works)
            .map(|(sample, _)| sample.name)
            .collect()
    };
    let (passed, failed) = (names(true), names(false));
    let sentence = match own.iter().find(|trial| !trial.works()) {
        Some(Trial::Blocked(obstacle)) => {
            report.verdict = Verdict::DoesNotBuild;
            format!("Your program does not build: {}.", building::describe(obstacle))
        }
        Some(Trial::Fails(failure)) => {
            report.verdict = Verdict::Fails;
            let extent = match (passed.len(), failed.len()) {
                (0, all) => format!("round-trips none of our {all} inputs"),
                (1..=2, _) => format!("round-trips {}, and nothing else", words::list(&passed)),
                (_, some) => format!("fails on {some} of our {} inputs", own.len()),
            };
            format!("Your program {extent}. On {}, {}.", trials.samples[failure.sample].name, failure.symptom)
        }
        _ => {
            report.verdict = Verdict::Works;
            format!("Your program works: it round-trips all {} of our inputs.", own.len())
        }
    };
    report.outcome.push(sentence);
    if report.verdict == Verdict::Works {
        let provisos = [
            (!shop.shared_globals.is_empty(), "But it links only with -fcommon."),
            (trials.needs_old_output(), "But it writes only to files that exist already."),
        ];
        report
            .outcome
            .extend(provisos.into_iter().filter(|&(applies, _)| applies).map(|(_, text)| text.into()));
    }
    let roles = shop.course.roles;
    let culprits: Vec<&str> =
        roles.iter().map(|role| role.file).filter(|file| working.swapped.contains(file)).collect();
    if !culprits.is_empty() {
        report.outcome.push(format!("With our {} in place of yours, it works.", words::list(&culprits)));
    }

    // Our files earn a student no points.
    let absent = roles.iter().find(|role| !role.is_provided && shop.unit(role.file).is_none());
    for (sample, trial) in trials.samples.iter().zip(own) {
        let failure = match trial {
            Trial::Works => absent.map(|role| format!("the folder has no {}", role.file)),
            Trial::Blocked(obstacle) => Some(building::describe(obstacle)),
            Trial::Fails(failure) => Some(failure.symptom.clone()),
        };
        report.scores.push(Score { check: format!("the program round-trips {}", sample.name), failure });
    }
}
