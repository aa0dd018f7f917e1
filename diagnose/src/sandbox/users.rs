//! Who coursework and its compiler are when root starts us.
//!
//! Each run is a user that has no account, and that no other run is. So plain permissions keep runs
//! apart, and the kernel counts each one's processes alone. A tool is nobody, in a group that only its
//! place admits.

use super::child::{check, works_in_child};
use crate::parallel::lock;
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::ops::Range;
use std::os::unix::fs::chown;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

const NOBODY: u32 = 65534;
/// Numbers that no distribution gives to accounts.
const HIGH_NUMBERS: Range<u32> = 0x7000_0000..0x7ff0_0000;
/// The same, for a container that has only 65,536 numbers.
const LOW_NUMBERS: Range<u32> = 61184..65520;
const BLOCK: u32 = 4096;

/// The user and the groups of one process.
#[derive(Clone, Copy)]
pub struct Identity {
    pub user: u32,
    pub group: u32,
    /// The group that may enter the temporary folder.
    scratch_group: u32,
}

impl Identity {
    /// The C library's functions would change all our threads, so these are bare system calls.
    pub fn assume(self) -> io::Result<()> {
        // SAFETY: the only pointer is to a list of one group.
        unsafe {
            check(libc::syscall(libc::SYS_setgroups, 1, &raw const self.scratch_group))?;
            check(libc::syscall(libc::SYS_setgid, self.group))?;
            check(libc::syscall(libc::SYS_setuid, self.user))
        }
    }

    /// Reads as this user. Root in a container may not read all that /proc has on others' processes.
    pub fn read_as(self, path: &str) -> io::Result<String> {
        // SAFETY: no memory is passed, and only this thread changes.
        let (group, user) = unsafe { (libc::setfsgid(self.group), libc::setfsuid(self.user)) };
        let text = std::fs::read_to_string(path);
        // SAFETY: as above.
        unsafe {
            libc::setfsuid(user as u32);
            libc::setfsgid(group as u32);
        }
        text
    }
}

/// A block of numbers for users and groups. The first is the temporary folder's group.
pub struct Users {
    first: u32,
    loans: Mutex<Loans>,
}

/// The numbers that are in use.
struct Loans {
    last_offset: u32,
    by_place: HashMap<PathBuf, Loan>,
}

/// A place's number, and how many programs are using it.
struct Loan {
    number: u32,
    holders: usize,
}

/// Keeps a place open to one number.
pub struct Lease<'a> {
    users: &'a Users,
    place: &'a Path,
    number: u32,
}

impl Users {
    /// Finds numbers that we can become, and opens `scratch` to them.
    pub fn probe(scratch: &Path) -> Option<Self> {
        if !is_root() || !can_manage_other_users() {
            return None;
        }
        // Chance keeps two of these programs from using the same numbers.
        let chance = RandomState::new().hash_one(std::process::id()) as u32;
        for numbers in [HIGH_NUMBERS, LOW_NUMBERS] {
            let first = numbers.start + chance % (numbers.end - numbers.start - BLOCK);
            let loans = Loans { last_offset: chance % BLOCK, by_place: HashMap::new() };
            let users = Self { first, loans: Mutex::new(loans) };
            let last = first + BLOCK - 1;
            if works_in_child(|| users.identity(last, last).assume())
                && works_in_child(|| users.identity(NOBODY, last).assume())
                && chown(scratch, None, Some(first)).is_ok()
            {
                return Some(users);
            }
        }
        None
    }

    fn identity(&self, user: u32, group: u32) -> Identity {
        Identity { user, group, scratch_group: self.first }
    }

    /// Someone with the rights of a run that has no place.
    pub fn stranger(&self) -> Identity {
        self.identity(self.first, self.first)
    }

    pub fn lease<'a>(&'a self, place: &'a Path) -> io::Result<Lease<'a>> {
        let mut loans = lock(&self.loans);
        if let Some(loan) = loans.by_place.get_mut(place) {
            loan.holders += 1;
            return Ok(Lease { users: self, place, number: loan.number });
        }
        // There are more numbers than jobs, so one is free.
        let number = loop {
            loans.last_offset = loans.last_offset % (BLOCK - 1) + 1;
            let number = self.first + loans.last_offset;
            if loans.by_place.values().all(|loan| loan.number != number) {
                break number;
            }
        };
        chown(place, None, Some(number))?;
        loans.by_place.insert(place.to_owned(), Loan { number, holders: 1 });
        Ok(Lease { users: self, place, number })
    }
}

impl Lease<'_> {
    pub fn for_run(&self) -> Identity {
        self.users.identity(self.number, self.number)
    }

    pub fn for_tool(&self) -> Identity {
        self.users.identity(NOBODY, self.number)
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        let mut loans = lock(&self.users.loans);
        let Some(loan) = loans.by_place.get_mut(self.place) else { return };
        loan.holders -= 1;
        if loan.holders == 0 {
            _ = chown(self.place, None, Some(0));
            loans.by_place.remove(self.place);
        }
    }
}

pub fn is_root() -> bool {
    // SAFETY: no memory is passed.
    unsafe { libc::geteuid() == 0 }
}

/// The version of `capget` and `capset`, and the process, where 0 is the caller.
const CAPABILITY_HEADER: [u32; 2] = [0x2008_0522, 0];

/// Whether we could give files to another user, take them back, and kill that user's processes.
fn can_manage_other_users() -> bool {
    const CHOWN_DAC_OVERRIDE_FOWNER_KILL: u32 = 0b10_1011;
    let (mut header, mut sets) = (CAPABILITY_HEADER, [0u32; 6]);
    // SAFETY: the arrays have the sizes that this version asks for. The effective set comes first.
    unsafe { libc::syscall(libc::SYS_capget, header.as_mut_ptr(), sets.as_mut_ptr()) };
    sets[0] & CHOWN_DAC_OVERRIDE_FOWNER_KILL == CHOWN_DAC_OVERRIDE_FOWNER_KILL
}

/// Gives up root's powers, for a child that cannot become another user.
pub fn drop_capabilities() -> io::Result<()> {
    let (mut header, sets) = (CAPABILITY_HEADER, [0u32; 6]);
    // SAFETY: the arrays have the sizes that this version asks for.
    check(unsafe { libc::syscall(libc::SYS_capset, header.as_mut_ptr(), sets.as_ptr()) })
}
