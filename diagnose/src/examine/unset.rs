//! Names a local variable that is used before it is set, by setting it and trying again.

use super::building::at_line;
use crate::build::{Rewrite, Swap};
use crate::findings::{Finding, Problem, Test, lines_to_show};
use crate::search::minimal;
use crate::source::{self, UnsetLocal};
use crate::trial::Runner;
use anyhow::Result;

/// How many of the lines that use the variable are shown.
const MOST_USES: usize = 6;

/// The finding for a local of `file` that must start as 0 for `is_mended` to hold, if there is one.
pub fn variable(
    runner: &Runner,
    swap: &Swap,
    file: &str,
    test: Test,
    is_mended: impl Fn(&Swap) -> Result<bool>,
) -> Result<Option<Finding>> {
    let Some(theirs) = runner.project.kept(swap, file) else { return Ok(None) };
    let source = theirs.source;
    let zeroing = |locals: &[UnsetLocal]| {
        let rewrite =
            Rewrite { file: file.to_owned(), text: source::with_locals_zeroed(source, locals).into() };
        is_mended(&Swap { rewrite: Some(rewrite), ..swap.clone() })
    };
    let Some(needed) = minimal::subset(&source::unset_locals(source), zeroing)? else { return Ok(None) };
    let local = &needed[0];
    let finding = Finding::new(Problem::UnsetVariable { name: local.name.clone() }, file, test);
    let mut finding = at_line(finding, source, Some(local.line));
    if let Some(function) = source.outline.function(&local.function) {
        let later = local.line + 1..=function.last_line;
        let uses = later.filter(|&line| source.outline.variables_on(line).contains(&local.name));
        finding.excerpt.lines =
            lines_to_show(source, &[local.line], &[], &uses.take(MOST_USES).collect::<Vec<_>>());
    }
    Ok(Some(finding))
}
