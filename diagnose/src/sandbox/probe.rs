//! Finds out which guards this machine can give, by trying each in a child.

use super::access_rules::Landlock;
use super::child::{c_string, check, works_in_child};
use super::confine::{Confinement, fix_addresses};
use super::filter::Filter;
use super::guard::Guard;
use super::mounts::{Mounts, Root};
use super::process_limit::counted_processes;
use super::request::Settings;
use super::scratch::Scratch;
use super::usage;
use super::users::{Users, is_root};
use super::view::View;
use anyhow::Result;
use std::io;
use std::path::Path;

pub fn confinement(settings: &Settings, scratch: &Scratch) -> Result<Confinement> {
    let view = View::new(settings, scratch);
    let users = Users::probe(scratch.root());
    let mounts = Mounts::new(&view, &scratch.mount_point())?;
    let place = scratch.new_place(0o700)?;
    let root = mounts.root(place.path(), &[place.path().to_owned()], 1 << 20)?;
    let has_mounts = works_in_child(|| root.enter());
    let counts_runs_alone = is_counted_alone(has_mounts.then_some(&root), users.as_ref());
    Ok(Confinement {
        view,
        users,
        mounts: has_mounts.then_some(mounts),
        landlock: Landlock::probe(),
        filter: Filter::probe(),
        counts_runs_alone,
    })
}

fn is_counted_alone(root: Option<&Root>, users: Option<&Users>) -> bool {
    works_in_child(|| {
        root.map_or(Ok(()), Root::enter)?;
        users.map_or(Ok(()), |users| users.stranger().assume())?;
        if counted_processes()? == 1 { Ok(()) } else { Err(io::ErrorKind::Unsupported.into()) }
    })
}

/// Whether the user of a run has this access to a path, by its permissions.
fn permissions_allow(users: &Users, path: &Path, access: i32) -> bool {
    let Ok(path) = c_string(path) else { return false };
    works_in_child(|| {
        users.stranger().assume()?;
        // SAFETY: the pointer is to a C string.
        check(unsafe { libc::access(path.as_ptr(), access) })
    })
}

/// Whether tools and runs can get to the temporary folder.
pub fn can_reach(confinement: &Confinement, scratch: &Scratch) -> bool {
    match &confinement.users {
        Some(users) if confinement.mounts.is_none() => {
            permissions_allow(users, scratch.shared_folder(), libc::X_OK)
        }
        _ => true,
    }
}

/// Whether Landlock or the mount namespace keeps a path from coursework.
fn is_out_of_sight(confinement: &Confinement, path: &Path) -> bool {
    let shared_tmp = Path::new("/tmp").canonicalize().unwrap_or_else(|_| "/tmp".into());
    confinement.mounts.is_some() || (confinement.landlock.is_some() && !path.starts_with(shared_tmp))
}

fn is_secret_safe(confinement: &Confinement, secret: &Path) -> bool {
    if is_out_of_sight(confinement, secret) {
        return true;
    }
    let Some(users) = &confinement.users else { return false };
    let ways_in: &[i32] = if secret.is_dir() { &[libc::R_OK, libc::X_OK] } else { &[libc::R_OK, libc::W_OK] };
    !ways_in.iter().any(|&access| permissions_allow(users, secret, access))
}

pub fn missing_guards(confinement: &Confinement, scratch: &Scratch) -> Vec<Guard> {
    let (has_users, has_mounts) = (confinement.users.is_some(), confinement.mounts.is_some());
    let landlock = confinement.landlock;
    let hides_files = has_mounts || landlock.is_some();
    let guards = [
        (Guard::NotRoot, has_users || !is_root()),
        (Guard::Secrets, confinement.view.secrets.iter().all(|secret| is_secret_safe(confinement, secret))),
        (Guard::OtherPlaces, has_users || is_out_of_sight(confinement, scratch.root())),
        (Guard::Reads, hides_files),
        (Guard::Writes, hides_files),
        // With no Landlock at all, `Writes` says more.
        (Guard::Truncation, has_mounts || has_users || landlock.is_none_or(Landlock::guards_truncation)),
        (Guard::PrivateMounts, has_mounts),
        (Guard::Signals, has_users || landlock.is_some_and(Landlock::guards_signals)),
        (Guard::SystemCalls, confinement.filter.is_some()),
        (Guard::ProcessLimit, confinement.counts_runs_alone),
        (Guard::MemoryLimit, usage::can_be_measured()),
        (Guard::FixedAddresses, works_in_child(fix_addresses)),
    ];
    guards.into_iter().filter(|&(_, holds)| !holds).map(|(guard, _)| guard).collect()
}
