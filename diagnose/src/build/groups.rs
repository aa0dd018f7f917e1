//! Which functions of a module share private state, and so can only be swapped together.

use super::object::{Names, Symbols};
use super::project::Project;

impl Project<'_> {
    /// A module's public functions, in groups that can each be swapped alone.
    pub fn function_groups(&self, file: &str) -> Vec<Names> {
        let functions = self.interface.functions_of(file);
        let public = self.interface.names();
        let mut shared = self.sharing_private_structs();
        shared
            .extend(self.reference.course.swap_together.iter().map(|names| names.iter().cloned().collect()));
        if let Some(theirs) = self.written(file) {
            shared.extend(sharing_state(&theirs.symbols, &functions, &public));
        }
        if let Some(ours) = self.reference.file(file).and_then(|file| file.object.as_ref()) {
            shared.extend(sharing_state(&ours.symbols, &functions, &public));
        }
        merge(&functions, &shared)
    }

    /// Whether a call of a function may put something in a file, as far as its module and its name show.
    pub fn is_output_call(&self, function: &str) -> bool {
        let name = function.to_lowercase();
        let is_named_so = ["write", "put", "flush", "dump"].iter().any(|verb| name.contains(verb));
        is_named_so
            && self.writes_files(function)
            && !["open", "close"].iter().any(|verb| name.contains(verb))
    }

    /// Whether a function writes to files: it is one of the C library's that do, or its module uses one.
    pub fn writes_files(&self, function: &str) -> bool {
        const OUTPUT: [&str; 6] = ["write", "fwrite", "fputc", "putc", "putchar", "fputs"];
        let Some(module) = self.interface.owner_of(function) else { return OUTPUT.contains(&function) };
        let ours =
            self.reference.file(module).and_then(|file| file.object.as_ref()).map(|object| &object.symbols);
        let symbols = self.written(module).map(|theirs| &theirs.symbols).or(ours);
        // Nothing tells what a module in a library uses.
        symbols.is_none_or(|symbols| OUTPUT.iter().any(|name| symbols.undefined.contains(*name)))
    }

    /// Whether a function's parameter, or its result for None, is of a type that is private to its module.
    pub fn has_private_type(&self, function: &str, parameter: Option<&str>) -> bool {
        let Some(prototype) = self.reference.prototypes().into_iter().find(|it| it.name == function) else {
            return false;
        };
        let declaration = match parameter {
            Some(name) => {
                prototype.parameters.iter().find(|it| it.name == name).map_or("", |it| &it.declaration)
            }
            None => &prototype.result,
        };
        self.private_structs().iter().any(|names| mentions(declaration, names))
    }

    /// The structs that the headers name and do not define, each by its two names.
    fn private_structs(&self) -> Vec<[String; 2]> {
        let outlines = || self.reference.headers.iter().map(|header| &header.outline);
        let defined: Names = outlines().flat_map(|it| it.structs()).map(|it| it.spelling).collect();
        let named = outlines().flat_map(|outline| outline.struct_names());
        named
            .filter(|(_, tag)| !defined.contains(&format!("struct {tag}")))
            .map(|(name, tag)| [name, tag])
            .collect()
    }

    /// For each private struct, the functions that take or give it.
    fn sharing_private_structs(&self) -> Vec<Names> {
        let prototypes = self.reference.prototypes();
        let mut sets = Vec::new();
        for names in self.private_structs() {
            let users = prototypes.iter().filter(|prototype| {
                mentions(&prototype.result, &names)
                    || prototype.parameters.iter().any(|it| mentions(&it.declaration, &names))
            });
            sets.push(users.map(|prototype| prototype.name.clone()).collect());
        }
        // A pointer to nothing in particular may be a handle to a private struct too.
        let is_handle = |text: &str| text.replace(' ', "").starts_with("void*");
        let mut handle_users = Names::new();
        if prototypes.iter().any(|prototype| is_handle(&prototype.result)) {
            for prototype in &prototypes {
                if is_handle(&prototype.result)
                    || prototype.parameters.iter().any(|it| is_handle(&it.declaration))
                {
                    handle_users.insert(prototype.name.clone());
                }
            }
        }
        sets.push(handle_users);
        sets
    }
}

fn mentions(declaration: &str, names: &[String]) -> bool {
    let mut words = declaration.split(|next: char| !next.is_alphanumeric() && next != '_');
    words.any(|word| names.iter().any(|name| name == word))
}

/// For each private variable of an object, those of `functions` that reach it.
fn sharing_state(symbols: &Symbols, functions: &[String], public: &Names) -> Vec<Names> {
    let variables: Names = symbols.state.values().flatten().cloned().collect();
    let mut sets = Vec::new();
    for variable in variables.difference(public) {
        let reaches = |function: &&String| {
            let reached = symbols.reached_from(function, public);
            reached.iter().any(|name| symbols.state.get(name).is_some_and(|state| state.contains(variable)))
        };
        sets.push(functions.iter().filter(reaches).cloned().collect());
    }
    sets
}

/// Divides `functions` into the smallest groups that keep each of the `shared` sets together.
fn merge(functions: &[String], shared: &[Names]) -> Vec<Names> {
    let mut groups: Vec<Names> = functions.iter().map(|name| Names::from([name.clone()])).collect();
    for set in shared {
        let (touched, mut others): (Vec<Names>, Vec<Names>) =
            groups.into_iter().partition(|group| !group.is_disjoint(set));
        if !touched.is_empty() {
            others.push(touched.into_iter().flatten().collect());
        }
        groups = others;
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(text: &str) -> Names {
        text.split_whitespace().map(String::from).collect()
    }

    #[test]
    fn functions_share_state_through_helpers_and_not_through_public_names() {
        let mut symbols = Symbols::default();
        for (function, calls, state) in [
            ("put", "store", "total"),
            ("store", "", "buffer"),
            ("flush", "", "buffer"),
            ("close", "flush", "total"),
        ] {
            symbols.calls.insert(function.into(), names(calls));
            symbols.state.insert(function.into(), names(state));
        }
        let functions = ["put", "flush", "close"].map(String::from);
        let shared = sharing_state(&symbols, &functions, &names("put flush close total"));
        assert_eq!(merge(&functions, &shared), [names("close"), names("put flush")]);
    }

    #[test]
    fn overlapping_sets_become_one_group() {
        let functions = ["a", "b", "c", "d"].map(String::from);
        assert_eq!(
            merge(&functions, &[names("a b"), names("b c x"), names("y")]),
            [names("d"), names("a b c")]
        );
    }
}
