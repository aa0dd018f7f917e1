//! Waits for a program, and ends it and all that it started if it passes a limit.

use super::Pace;
use anyhow::{Result, bail};
use std::io::{PipeReader, Read};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Child;
use std::time::{Duration, Instant};
use std::{fmt, fs};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(i32),
    Signalled(i32),
    /// It computed, or waited, and got nowhere.
    Hung,
    /// It was still at work when its time was up.
    TooSlow,
    TooMuchOutput,
    TooMuchMemory,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exited(status) => write!(f, "exits with status {status}"),
            Self::Signalled(libc::SIGSEGV) => write!(f, "crashes with a segmentation fault"),
            Self::Signalled(libc::SIGABRT) => write!(f, "aborts"),
            Self::Signalled(libc::SIGFPE) => write!(f, "divides by zero"),
            Self::Signalled(signal) => write!(f, "dies of signal {signal}"),
            Self::Hung => write!(f, "hangs"),
            Self::TooSlow => write!(f, "is too slow for the time limit"),
            Self::TooMuchOutput => write!(f, "writes without end"),
            Self::TooMuchMemory => write!(f, "takes memory without end"),
        }
    }
}

pub struct Limits {
    pub wall: Duration,
    cpu: Duration,
    /// The CPU time that may pass with no byte read or written.
    stall: Duration,
    /// For any one file, debug output included.
    pub file_bytes: u64,
    /// For the files in the working folder together.
    pub data_bytes: u64,
    memory_bytes: u64,
    /// A sanitizer needs a vast address space, and can say where a program was when it is aborted.
    pub is_sanitized: bool,
}

impl Limits {
    pub fn for_tools(time_limit: Duration) -> Self {
        let wall = time_limit.max(Duration::from_secs(60));
        Self {
            wall,
            cpu: wall,
            stall: wall,
            file_bytes: 256 << 20,
            data_bytes: 0,
            memory_bytes: 2 << 30,
            is_sanitized: false,
        }
    }

    /// Most inputs are a few bytes, so a hang shows long before the time limit. CPU time is used
    /// for that, since it does not grow on a busy machine. `quick` is ample for such an input.
    pub fn for_coursework(
        wall: Duration,
        quick: Duration,
        pace: Pace,
        input_size: u64,
        is_sanitized: bool,
    ) -> Self {
        let for_size = quick * (1 + 2 * u32::from(is_sanitized) + (input_size >> 14).min(4) as u32);
        let (cpu, stall) = match pace {
            Pace::Usual => (wall, for_size),
            Pace::Patient => (wall, 10 * for_size),
            Pace::Timed => (10 * quick, wall),
        };
        let (file_bytes, data_bytes) = ((4 << 20) + 1000 * input_size, (512 << 10) + 32 * input_size);
        Self { wall, cpu, stall, file_bytes, data_bytes, memory_bytes: 1 << 30, is_sanitized }
    }

    pub fn address_space(&self) -> Option<u64> {
        (!self.is_sanitized).then_some(2 * self.memory_bytes)
    }
}

/// What /proc says of a process.
#[derive(Default)]
struct Usage {
    cpu: Duration,
    resident_bytes: u64,
    moved_bytes: u64,
}

impl Usage {
    fn of(pid: i32) -> Self {
        let read = |name: &str| fs::read_to_string(format!("/proc/{pid}/{name}")).unwrap_or_default();
        let (stat, io) = (read("stat"), read("io"));
        let fields: Vec<&str> = stat.rsplit(") ").next().unwrap_or("").split(' ').collect();
        let field = |number: usize| fields.get(number - 3).and_then(|text| text.parse().ok()).unwrap_or(0u64);
        // SAFETY: no memory is passed.
        let [ticks, page] =
            [libc::_SC_CLK_TCK, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) }.max(1) as u64);
        let counts = io.lines().take(2).filter_map(|line| line.split_once(": ")?.1.parse::<u64>().ok());
        Self {
            cpu: Duration::from_millis((field(14) + field(15)) * 1000 / ticks),
            resident_bytes: field(24) * page,
            moved_bytes: counts.sum(),
        }
    }
}

fn size_of_files(folder: &Path) -> u64 {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    // A block for each entry makes a flood of empty files count too.
    entries.map(|entry| 512 + entry.metadata().map_or(0, |status| status.len())).sum()
}

/// A child that leads a process group.
struct Group {
    child: Child,
    /// Becomes readable when the child ends. An old kernel has none.
    handle: Option<OwnedFd>,
    pipe: Option<PipeReader>,
}

impl Group {
    fn new(child: Child, pipe: Option<PipeReader>) -> Self {
        // SAFETY: no memory is passed, and a descriptor that comes back is new.
        let handle = unsafe {
            let fd = libc::syscall(libc::SYS_pidfd_open, child.id(), 0);
            (fd >= 0).then(|| OwnedFd::from_raw_fd(fd as i32))
        };
        Self { child, handle, pipe }
    }

    fn pid(&self) -> i32 {
        self.child.id() as i32
    }

    /// Waits a moment, and says whether the child has ended and its pipe is empty. It is not
    /// reaped, so its number still names the group.
    fn has_ended(&mut self, piped: &mut Vec<u8>) -> bool {
        // SAFETY: all zeros is a valid `siginfo_t`, which the call may fill.
        let has_ended = |pid: i32| unsafe {
            let mut info: libc::siginfo_t = std::mem::zeroed();
            libc::waitid(libc::P_PID, pid as u32, &mut info, libc::WEXITED | libc::WNOHANG | libc::WNOWAIT)
                != 0
                || info.si_pid() != 0
        };
        let had_ended = has_ended(self.pid());
        let fds = [self.pipe.as_ref().map(AsRawFd::as_raw_fd), self.handle.as_ref().map(AsRawFd::as_raw_fd)];
        let mut watched =
            fds.map(|fd| libc::pollfd { fd: fd.unwrap_or(-1), events: libc::POLLIN, revents: 0 });
        // SAFETY: the array has the length given.
        unsafe { libc::poll(watched.as_mut_ptr(), 2, if self.handle.is_some() { 20 } else { 2 }) };
        let Some(pipe) = self.pipe.as_mut().filter(|_| watched[0].revents != 0) else {
            return had_ended || (self.pipe.is_none() && has_ended(self.pid()));
        };
        let mut block = [0; 1 << 14];
        match pipe.read(&mut block) {
            Ok(size @ 1..) => piped.extend(&block[..size]),
            _ => self.pipe = None,
        }
        false
    }

    fn signal(&self, target: i32, signal: i32) {
        // SAFETY: no memory is passed, and the child has not been reaped.
        unsafe { libc::kill(target, signal) };
    }

    fn end(mut self) -> Result<Ending> {
        self.signal(-self.pid(), libc::SIGKILL);
        let status = self.child.wait()?;
        Ok(match status.signal() {
            Some(libc::SIGXFSZ) => Ending::TooMuchOutput,
            Some(libc::SIGXCPU) => Ending::TooSlow,
            Some(signal) => Ending::Signalled(signal),
            None => Ending::Exited(status.code().unwrap_or(-1)),
        })
    }
}

pub struct Watched {
    pub ending: Ending,
    /// What came through the pipe.
    pub piped: Vec<u8>,
    pub cpu: Duration,
}

/// `work` is the folder whose size to watch, and a pipe to drain.
pub fn watch(child: Child, limits: &Limits, work: Option<(&Path, Option<PipeReader>)>) -> Result<Watched> {
    let mut piped = Vec::new();
    let (folder, pipe) = work.unzip();
    let (mut group, start) = (Group::new(child, pipe.flatten()), Instant::now());
    // The bytes moved so far, and the CPU time and the moment at which that last grew.
    let mut progress = (0, Duration::ZERO, start);
    let passed = loop {
        let has_ended = group.has_ended(&mut piped);
        let data_bytes = folder.map_or(0, size_of_files) + piped.len() as u64;
        if data_bytes > limits.data_bytes {
            break Some(Ending::TooMuchOutput);
        } else if has_ended || super::was_interrupted() {
            break None;
        }
        let usage = Usage::of(group.pid());
        let moved = usage.moved_bytes.min(2 * limits.file_bytes) + data_bytes;
        if moved != progress.0 {
            progress = (moved, usage.cpu, Instant::now());
        }
        let is_late = start.elapsed() > limits.wall;
        if usage.resident_bytes > limits.memory_bytes {
            break Some(Ending::TooMuchMemory);
        } else if usage.cpu.saturating_sub(progress.1) > limits.stall
            || (is_late && progress.2.elapsed() > limits.wall / 2)
        {
            break Some(Ending::Hung);
        } else if is_late || usage.cpu > limits.cpu {
            break Some(Ending::TooSlow);
        }
    };
    if passed.is_some() && limits.is_sanitized {
        group.signal(group.pid(), libc::SIGABRT);
        group.pipe = None;
        let start = Instant::now();
        while !group.has_ended(&mut piped) && start.elapsed() < Duration::from_secs(1) {}
    }
    let cpu = Usage::of(group.pid()).cpu;
    let ending = group.end()?;
    if super::was_interrupted() {
        bail!("interrupted");
    }
    Ok(Watched { ending: passed.unwrap_or(ending), piped, cpu })
}
