//! What each test is called, and why one was not run.

use crate::findings::{ProgramTest, Skip, Test};

pub fn name(test: &Test) -> String {
    match test {
        Test::RoundTrip { input, gives_it_back: true } => format!("the program round-trips {input}"),
        Test::RoundTrip { input, .. } => format!("the program gives the right output for {input}"),
        Test::Compiles { file } => format!("{file} compiles"),
        Test::HasEveryFunction { file } => format!("{file} has every function"),
        Test::Links => "the files link as they are".into(),
        Test::Headers => "the headers are the course's".into(),
        Test::Check { file, name, function } => {
            format!("{file}: {}", name.replace('_', " ").replace(&function.replace('_', " "), function))
        }
        Test::IsNoCulprit { file } => format!("{file}: does its part in the program"),
        Test::Program { file, test } => format!("{file}: {}", program_test(test)),
    }
}

fn program_test(test: &ProgramTest) -> &str {
    match test {
        ProgramTest::Finishes => "finishes on every input",
        ProgramTest::Format => "writes the course's format",
        ProgramTest::Exact => "writes the file that the hand-out asks for",
        ProgramTest::Restores => "restores every input",
        ProgramTest::Matches => "writes the reference's bytes",
        ProgramTest::Sanitizers => "the sanitizers find nothing",
        ProgramTest::Named(name) => name,
    }
}

pub fn skip_reason(skip: Skip) -> &'static str {
    match skip {
        Skip::NotWritten => "not run, since a file that it needs is not written yet",
        Skip::DoesNotBuild => "not run, since your code does not build",
        Skip::Blocked => "not run, since something that it needs is missing or fails another check",
        Skip::CannotMix => "not run, since the file cannot be mixed with the reference's",
        Skip::SmallerFails => "not run, since a smaller input fails",
    }
}
