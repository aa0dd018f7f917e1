//! Writes C that wraps the course's functions, so that the calls between files can be logged.
//!
//! Each wrapper puts its arguments and result in a struct. The debug information of that struct then
//! gives them the header's names and types.

use crate::source::{Parameter, Prototype};
use std::collections::BTreeMap;

/// Before a function's name, the tag of its struct.
pub(super) const STRUCT_PREFIX: &str = "watch_values_";
/// Before a parameter's name, the member that says how many elements it points to.
pub(super) const COUNT_PREFIX: &str = "watch_count_";
pub(super) const RESULT: &str = "watch_result";

/// A C file, and the functions for which it defines `__wrap_NAME` and calls `__real_NAME`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wrappers {
    pub text: String,
    pub functions: Vec<String>,
}

/// Variadic functions are left out, since C cannot pass their arguments on.
pub fn call_wrappers(
    headers: &[String],
    prototypes: &[Prototype],
    bit_writers: &BTreeMap<String, u32>,
) -> Wrappers {
    let mut wrappers = Wrappers::default();
    for header in headers {
        wrappers.text += &format!("#include \"{header}\"\n");
    }
    wrappers.text += include_str!("../../c/watch_wrapper.h");
    for prototype in prototypes {
        if !prototype.is_variadic && prototype.name != "main" && !wrappers.functions.contains(&prototype.name)
        {
            wrappers.text += &wrapper(prototype, bit_writers.get(&prototype.name).copied().unwrap_or(0));
            wrappers.functions.push(prototype.name.clone());
        }
    }
    wrappers
}

fn words(declaration: &str) -> impl Iterator<Item = &str> {
    declaration.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// An expression for the number of elements that a parameter points to, if the prototype tells it.
fn element_count(parameter: &Parameter, next: Option<&Parameter>) -> Option<String> {
    let declaration = &parameter.declaration;
    if declaration.contains('(') && !declaration.contains('[') {
        return None;
    }
    if let Some((size, _)) = declaration.split_once('[').and_then(|(_, rest)| rest.split_once(']')) {
        let is_qualifier = |word: &&str| matches!(*word, "static" | "const" | "restrict" | "volatile" | "*");
        let size: Vec<&str> = size.split_whitespace().skip_while(is_qualifier).collect();
        if !size.is_empty() {
            return Some(size.join(" "));
        }
    }
    let is_buffer = declaration.matches(['*', '[']).count() == 1
        && words(declaration).any(|word| matches!(word, "uint8_t" | "char" | "void"));
    let next = next.filter(|next| is_buffer && !next.declaration.contains(['*', '[']))?;
    let name = next.name.to_lowercase();
    let is_count = name == "n" || ["bytes", "len", "size", "count"].iter().any(|part| name.contains(part));
    is_count.then(|| next.name.clone())
}

fn wrapper(prototype: &Prototype, bits: u32) -> String {
    let Prototype { name, result, parameters, .. } = prototype;
    let (mut members, mut values, mut objects) = (String::new(), String::new(), String::new());
    for (index, parameter) in parameters.iter().enumerate() {
        let argument = &parameter.name;
        // To clang, an array whose size is another parameter keeps a variable type, which no member may have.
        let value =
            if parameter.declaration.contains('[') { format!("&{argument}[0]") } else { argument.clone() };
        members += &format!("__typeof__({value}) {argument}; ");
        values += &format!("{argument}, ");
        if let Some(count) = element_count(parameter, parameters.get(index + 1)) {
            members += &format!("long {COUNT_PREFIX}{argument}; ");
            values += &format!("(long)({count}), ");
            objects +=
                &format!("{{{argument}, (long)({count}) > 0 ? (long)({count}) * sizeof *{argument} : 0}}, ");
        } else {
            objects += &format!("{{{}, 0}}, ", as_pointer(argument));
        }
    }
    let declarations: Vec<&str> = parameters.iter().map(|parameter| parameter.declaration.as_str()).collect();
    let declarations = if parameters.is_empty() { "void".into() } else { declarations.join(", ") };
    let arguments: Vec<&str> = parameters.iter().map(|parameter| parameter.name.as_str()).collect();
    let call = format!("__real_{name}({})", arguments.join(", "));
    let (pass_on, keep, give) = if words(result).last() == Some("void") && !result.contains('*') {
        members += "char watch_unused; ";
        (format!("{call}; return;"), format!("{call};"), String::new())
    } else {
        members += &format!("__typeof__({call}) {RESULT}; ");
        let kept = format!("watch_values.{RESULT}");
        let keep = format!(
            "{kept} = {call};\n    watch_objects[{}].start = {};",
            parameters.len(),
            as_pointer(&kept)
        );
        (format!("return {call};"), keep, format!("return {kept};"))
    };
    format!(
        "
{result} __real_{name}({declarations});
static {result} watch_log_{name}(const void *watch_caller{comma}{own_declarations}) {{
    static struct watch_function watch_function = {{\"{name}\", {bits}, 0}};
    struct {STRUCT_PREFIX}{name} {{ {members}}} watch_values = {{{values}}};
    struct watch_object watch_objects[] = {{{objects}{{0, 0}}}};
    struct watch_call watch_call = {{&watch_function, watch_caller, &watch_values, sizeof watch_values,
                                    watch_objects, {object_count}, 0, 0}};
    watch_enter(&watch_call);
    {keep}
    watch_leave(&watch_call);
    {give}
}}
{result} __wrap_{name}({declarations}) {{
    if (!watch_wants_calls) {{ {pass_on} }}
    {return_word}watch_log_{name}(__builtin_return_address(0){comma}{arguments});
}}
",
        comma = if parameters.is_empty() { "" } else { ", " },
        own_declarations = if parameters.is_empty() { "" } else { &declarations },
        object_count = parameters.len() + 1,
        return_word = if give.is_empty() { "" } else { "return " },
        arguments = arguments.join(", "),
    )
}

/// An expression for the value if it is a pointer, even behind a typedef, and for NULL if it is not.
fn as_pointer(value: &str) -> String {
    const POINTER_CLASS: u32 = 5;
    format!(
        "(const void *)__builtin_choose_expr(__builtin_classify_type({value}) == {POINTER_CLASS}, {value}, 0L)"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_how_much_a_parameter_points_to() {
        let parameter =
            |name: &str, declaration: &str| Parameter { name: name.into(), declaration: declaration.into() };
        let count = |declaration, next: &str| {
            element_count(&parameter("p", declaration), Some(&parameter(next, "int x")))
        };
        assert_eq!(count("uint64_t p[static ALPHABET]", "x").as_deref(), Some("ALPHABET"));
        assert_eq!(count("uint8_t *p", "nbytes").as_deref(), Some("nbytes"));
        assert_eq!(count("uint8_t *p", "bit"), None);
        assert_eq!(count("Node *p", "size"), None);
        assert_eq!(count("char **p", "count"), None);
    }
}
