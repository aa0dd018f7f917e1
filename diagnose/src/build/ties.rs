//! Which files cannot be mixed with the reference's, and the swaps that respect that.

use super::object::Names;
use super::project::Project;
use super::swap::{Swap, Tie, TieCause};

impl Project<'_> {
    /// All the pairs of files that cannot be mixed.
    pub(super) fn find_ties(&self) -> Vec<Tie> {
        let mut ties = Vec::new();
        let mut add = |leader: &str, follower: &str, cause| {
            if leader != follower {
                ties.push(Tie { leader: leader.to_owned(), follower: follower.to_owned(), cause });
            }
        };
        let is_private = |name: &&String| self.interface.get(name).is_none();
        for user in &self.reference.files {
            for provider in self.reference.files.iter().filter(|file| !(file.is_program && user.is_program)) {
                if let Some(theirs) = self.written(&provider.name) {
                    let needs = self.names_used_with_helpers(&user.name);
                    if let Some(name) = needs.iter().filter(is_private).find(|name| theirs.defines(name)) {
                        add(&provider.name, &user.name, TieCause::PrivateName(name.clone()));
                    }
                }
                if let (Some(ours), Some(other)) = (&user.object, &provider.object)
                    && !provider.is_program
                    && ours
                        .symbols
                        .undefined
                        .intersection(&other.symbols.defined)
                        .any(|name| is_private(&name))
                {
                    add(&user.name, &provider.name, TieCause::ReferenceState);
                }
            }
        }
        // With -fcommon, a program and a module that both define a variable talk through it, if the program uses it.
        let is_program = |name: &str| self.reference.file(name).map(|file| file.is_program);
        for global in self.shared_globals.iter().filter(|global| is_private(&&global.name)) {
            for (module, program) in [(&global.file, &global.other), (&global.other, &global.file)] {
                let is_used = self.written(program).is_some_and(|file| file.symbols.uses_own(&global.name));
                if (is_program(module), is_program(program)) == (Some(false), Some(true)) && is_used {
                    add(module, program, TieCause::SharedGlobal(global.name.clone()));
                }
            }
        }
        for change in self.header_changes.iter().filter(|change| change.prevents_mixing) {
            let users = self.users_of(&change.header);
            for leader in &users {
                for follower in &users {
                    add(leader, follower, TieCause::Header(change.header.clone()));
                }
            }
        }
        ties
    }

    /// Whether their module uses a name that only a program of theirs defines.
    pub fn needs_a_program(&self, module: &str) -> bool {
        self.ties.iter().any(|tie| {
            self.is_program(&tie.leader)
                && tie.follower == module
                && matches!(tie.cause, TieCause::PrivateName(_))
        })
    }

    /// The names that one of their files leaves undefined, together with the helpers that it needs.
    fn names_used_with_helpers(&self, file: &str) -> Names {
        let files = self.written(file).into_iter().chain(self.helpers_of(file));
        files.flat_map(|file| file.symbols.undefined.iter().cloned()).collect()
    }

    /// The assignment's files that include a header, or may: nothing tells what a missing one would.
    pub fn users_of(&self, header: &str) -> Vec<String> {
        let mut users = Vec::new();
        for file in &self.reference.files {
            let is_user = match self.written(&file.name) {
                Some(theirs) => self.includes(theirs.source, header),
                None => self.reference_uses(file, header),
            };
            if is_user {
                users.push(file.name.clone());
            }
        }
        users
    }

    /// `files` and all that must be swapped with them.
    pub fn with_followers(&self, files: &Names) -> Names {
        let mut all = files.clone();
        let is_swapped = |all: &Names, file: &str| all.contains(file) || self.written(file).is_none();
        while let Some(tie) =
            self.ties.iter().find(|tie| is_swapped(&all, &tie.leader) && !is_swapped(&all, &tie.follower))
        {
            all.insert(tie.follower.clone());
        }
        all
    }

    /// `swap` with this file of theirs put back, and the others that it cannot do without.
    pub fn putting_back(&self, swap: &Swap, file: &str) -> Swap {
        let mut swap = swap.clone();
        swap.files.remove(file);
        while let Some(tie) = self
            .ties
            .iter()
            .find(|tie| swap.files.contains(&tie.leader) && self.kept(&swap, &tie.follower).is_some())
        {
            swap.files.remove(&tie.leader);
        }
        swap
    }

    /// The swap in which every file is the reference's.
    pub fn all_swapped(&self) -> Swap {
        let files = self.reference.files.iter().filter(|file| self.written(&file.name).is_some());
        Swap::of_files(files.map(|file| file.name.clone()).collect())
    }

    /// The swap in which only this file is theirs. What the course gave them stays, if it compiles.
    pub fn alone(&self, file: &str) -> Swap {
        let mut swap = self.all_swapped();
        for given in self.reference.files.iter().filter(|file| file.is_given) {
            if self.written(&given.name).is_some_and(|theirs| theirs.compiles) {
                swap.files.remove(&given.name);
            }
        }
        self.putting_back(&swap, file)
    }
}
