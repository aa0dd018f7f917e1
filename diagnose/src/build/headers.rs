//! Whether the student's headers agree with the reference's, as the compiler sees them.

use super::header_change::{HeaderChange, Subject};
use super::messages::{Level, Message};
use super::project::Project;
use super::reference::AssignedFile;
use crate::source::{Function, Source};
use anyhow::Result;
use std::collections::BTreeSet;

/// The file of the copy that states what the reference relies on. `--keep` saves it.
pub const HEADER_PROBE: &str = "source/course.headers.c";

impl Project<'_> {
    /// Compiles the reference's declarations after their headers, with which they must agree.
    pub(super) fn find_header_changes(&self) -> Result<Vec<HeaderChange>> {
        let mut text = String::from("#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n");
        text += "#include <stdio.h>\n";
        let mut claims = Vec::new();
        for ours in &self.reference.headers {
            let theirs = self.submission.get(&ours.name);
            if theirs.is_some() || !self.reference.course.student_files.contains(&ours.name) {
                text += &format!("#include \"{}\"\n", ours.name);
            }
            if let Some(theirs) = theirs.filter(|theirs| theirs.text != ours.text) {
                claims.extend(self.claims_about(ours, theirs));
            }
        }
        if claims.is_empty() {
            return Ok(Vec::new());
        }
        let first_claim = text.lines().count() + 1;
        for (code, _) in &claims {
            text += &format!("{code}\n");
        }
        self.place.write(HEADER_PROBE, text.as_bytes())?;
        let mut arguments = self.common_flags();
        arguments.extend(["-w", "-fsyntax-only", HEADER_PROBE].map(String::from));
        let log = self.reference.toolchain.run(self.place.path(), &arguments)?.log;

        let mut changes: Vec<HeaderChange> = Vec::new();
        for error in Message::all_in(&log).iter().filter(|message| message.level == Level::Error) {
            // A header that does not compile is reported through the files that include it.
            if !HEADER_PROBE.ends_with(&format!("/{}", error.file)) {
                break;
            }
            let Some((_, change)) = error.line.checked_sub(first_claim).and_then(|at| claims.get(at)) else {
                break;
            };
            if !changes.iter().any(|known| known.subject == change.subject) {
                changes.push(change.clone());
            }
        }
        Ok(changes)
    }

    /// Lines of C that compile only if their header is like ours, each with what its failure means.
    fn claims_about(&self, ours: &Source, theirs: &Source) -> Vec<(String, HeaderChange)> {
        let mut claims = Vec::new();
        let mut claim = |code: String, subject: Subject, line: Option<usize>| {
            let is_their_design = self.reference.course.student_files.contains(&ours.name);
            let prevents_mixing = is_their_design || !matches!(subject, Subject::Function(_));
            claims.push((code, HeaderChange { header: ours.name.clone(), subject, line, prevents_mixing }));
        };
        let their_structs = theirs.outline.structs();
        for definition in ours.outline.structs() {
            let name = &definition.spelling;
            let their_struct = their_structs.iter().find(|it| it.spelling == *name).or(their_structs.first());
            // The tag may differ where programs use the typedef's name.
            let aliases = ours.outline.struct_names();
            let alias = aliases.iter().find(|(alias, tag)| alias != tag && *name == format!("struct {tag}"));
            let has_tag = their_structs.iter().any(|it| it.spelling == *name);
            let tag = name.trim_start_matches("struct ");
            let their_name = if has_tag { name } else { alias.map_or(tag, |(alias, _)| alias) };
            let copy = format!("struct reference_{}", name.replace(' ', "_"));
            let mut code = format!("{copy} {{ {} }};", definition.body);
            code += &format!(" _Static_assert(sizeof({their_name}) == sizeof({copy}), \"\");");
            for member in &definition.members {
                let [left, right] = [their_name, copy.as_str()].map(|it| format!("(({it} *)0)->{member}"));
                code += &format!(
                    " _Static_assert(offsetof({their_name}, {member}) == offsetof({copy}, {member}) && \
                     __builtin_classify_type({left}) == __builtin_classify_type({right}), \"\");"
                );
            }
            claim(code, Subject::Struct(name.clone()), their_struct.map(|it| it.line));
        }
        let their_macros = theirs.outline.macros();
        for definition in ours.outline.macros() {
            let name = definition.name;
            let their_macro = their_macros.iter().find(|it| it.name == name);
            if let (Some(number), Some(their_macro)) = (ours.outline.number_macro(&name), their_macro)
                && !self.reference.course.macros.contains(&name)
                && !self.reference.course.student_files.contains(&ours.name)
            {
                let code = format!("_Static_assert(({name}) == {number}ull, \"\");");
                claim(code, Subject::Macro(name), Some(their_macro.line));
            }
        }
        for function in ours
            .outline
            .functions()
            .iter()
            .filter(|_| !self.reference.course.student_files.contains(&ours.name))
        {
            if let Some(their_function) = theirs.outline.function(&function.name)
                && code_of(ours, function) != code_of(theirs, their_function)
            {
                let subject = Subject::Function(function.name.clone());
                claim("_Static_assert(0, \"\");".into(), subject, Some(their_function.first_line));
            }
        }
        for prototype in ours.outline.prototypes() {
            if self.interface.get(&prototype.name).is_none() || prototype.is_variadic {
                continue;
            }
            let parameters: Vec<&str> =
                prototype.parameters.iter().map(|it| it.declaration.as_str()).collect();
            let list = if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
            let line = theirs.outline.global_line(&prototype.name);
            claim(
                format!("{} {}({list});", prototype.result, prototype.name),
                Subject::Function(prototype.name),
                line,
            );
        }
        claims
    }

    /// Whether a file includes a header, directly or through others.
    pub fn includes(&self, source: &Source, header: &str) -> bool {
        let mut seen = BTreeSet::new();
        let mut waiting = vec![source];
        while let Some(file) = waiting.pop() {
            for path in file.outline.includes() {
                let name = path.rsplit('/').next().unwrap_or(&path).to_owned();
                if seen.insert(name.clone()) {
                    waiting.extend(self.submission.get(&name).or(self.reference.header(&name)));
                }
            }
        }
        seen.contains(header)
    }

    /// Whether the reference's file defines or calls a function of a header that depends on `header`.
    pub(super) fn reference_uses(&self, file: &AssignedFile, header: &str) -> bool {
        let dependents =
            self.reference.headers.iter().filter(|it| it.name == header || self.includes(it, header));
        dependents.flat_map(|it| it.outline.prototypes()).any(|prototype| {
            self.interface.owner_of(&prototype.name) == Some(&file.name)
                || file
                    .object
                    .as_ref()
                    .is_some_and(|object| object.symbols.undefined.contains(&prototype.name))
        })
    }
}

/// A function's text, less its spaces and the lines that have no code.
fn code_of(source: &Source, function: &Function) -> String {
    let lines = (function.first_line..=function.last_line).filter(|&line| source.outline.has_code(line));
    let code = lines.map(|line| source.line(line).split("//").next().unwrap_or(""));
    code.flat_map(str::chars).filter(|next| !next.is_whitespace() && !"{}".contains(*next)).collect()
}
