//! The names through which the assignment's files use each other, and which file defines each.

use super::object::Names;
use super::reference::{AssignedFile, Reference};
use crate::submission::Submission;

/// A function or a variable that a module must define.
#[derive(Clone, Debug)]
pub struct PublicName {
    pub name: String,
    pub file: String,
    pub is_function: bool,
}

/// All the public names, in the order of the headers.
pub struct Interface(Vec<PublicName>);

impl Interface {
    /// The submission's own headers say which of the optional names it must have.
    pub fn of(reference: &Reference, submission: &Submission) -> Self {
        let course = reference.course;
        let mut interface = Self(Vec::new());
        for header in &reference.headers {
            let functions = header.outline.prototypes().into_iter().map(|prototype| (prototype.name, true));
            let variables = header.outline.extern_variables().into_iter().map(|name| (name, false));
            for (name, is_function) in functions.chain(variables) {
                let Some(owner) = owner_in(reference, &header.name, &name) else { continue };
                let is_optional =
                    course.optional_functions.contains(&name) || course.student_files.contains(&header.name);
                let is_wanted = match (submission.get(&header.name), submission.get(&owner.name)) {
                    _ if !is_optional => true,
                    (Some(their_header), _) => their_header.outline.mentions(&name),
                    (None, Some(their_module)) => their_module.outline.defines(&name),
                    (None, None) => true,
                };
                if is_wanted {
                    interface.add(PublicName { name, file: owner.name.clone(), is_function });
                }
            }
        }
        // What a given file uses must be there, even if no header declares it.
        for given in reference.files.iter().filter(|file| file.is_given) {
            for name in given.object.iter().flat_map(|object| &object.symbols.undefined) {
                for module in reference.files.iter().filter(|file| !file.is_program) {
                    let Some(object) = module.object.as_ref() else { continue };
                    if object.symbols.defined.contains(name) {
                        let is_function = object.symbols.is_function(name);
                        interface.add(PublicName {
                            name: name.clone(),
                            file: module.name.clone(),
                            is_function,
                        });
                    }
                }
            }
        }
        interface
    }

    fn add(&mut self, public: PublicName) {
        if self.get(&public.name).is_none() {
            self.0.push(public);
        }
    }

    pub fn get(&self, name: &str) -> Option<&PublicName> {
        self.0.iter().find(|public| public.name == name)
    }

    pub fn owner_of(&self, name: &str) -> Option<&str> {
        self.get(name).map(|public| public.file.as_str())
    }

    pub fn names(&self) -> Names {
        self.0.iter().map(|public| public.name.clone()).collect()
    }

    pub fn functions_of(&self, file: &str) -> Vec<String> {
        let own = self.0.iter().filter(|public| public.is_function && public.file == file);
        own.map(|public| public.name.clone()).collect()
    }
}

/// The module that defines a name of a header. In a library, it is the one named after the header.
fn owner_in<'r>(reference: &'r Reference, header: &str, name: &str) -> Option<&'r AssignedFile> {
    reference.files.iter().filter(|file| !file.is_program).find(|module| match &module.object {
        Some(object) => object.symbols.defined.contains(name),
        None => module.name.strip_suffix(".c") == header.strip_suffix(".h"),
    })
}
