//! Waits for a program, and ends it and all that it started if it passes a limit.

use super::child::reap;
use super::interrupt::was_interrupted;
use super::limits::Limits;
use super::outcome::Ending;
use super::pipes::Pipes;
use super::process_limit::MOST_PROCESSES;
use super::usage::{Activity, Meter, Usage};
use super::users::Identity;
use anyhow::{Result, bail};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::time::{Duration, Instant};

/// The time between two looks at a run. Most runs end before the first.
const TICK: Duration = Duration::from_millis(20);
/// The time in which a run that is told to stop may say where it was.
const GRACE: Duration = Duration::from_secs(1);

/// What a run has put on the disk.
#[derive(Default)]
pub struct Written {
    /// In its working folder.
    pub data_bytes: u64,
    /// To standard output or standard error, whichever has more.
    pub stream_bytes: u64,
    pub has_too_many_records: bool,
}

/// A run's own time. It leaves out the time in which the machine was busy with other things.
#[derive(Clone, Copy, Default)]
struct Clock {
    cpu: Duration,
    asleep: Duration,
}

impl Clock {
    fn total(self) -> Duration {
        self.cpu + self.asleep
    }

    fn advance(&mut self, usage: &Usage, elapsed: Duration) {
        // If we were kept from looking, we cannot tell what it did meanwhile.
        let elapsed = elapsed.min(2 * TICK).saturating_sub(usage.cpu.saturating_sub(self.cpu));
        self.cpu = self.cpu.max(usage.cpu);
        self.asleep += match usage.activity {
            Activity::Asleep => elapsed,
            // This is most likely the machine's fault, but the parent of a `vfork` waits so for ever.
            Activity::WaitingForDisk => elapsed / 10,
            Activity::Runnable => Duration::ZERO,
        };
    }
}

/// How a watched program ended.
pub struct Watched {
    pub ending: Ending,
    pub cpu: Duration,
}

/// A child that leads a process group.
pub struct Watch<'a> {
    leader: i32,
    /// Becomes readable when the child ends. An old kernel has none.
    handle: Option<OwnedFd>,
    limits: &'a Limits,
    pipes: &'a mut Pipes,
    meter: Meter,
    clock: Clock,
    start: Instant,
    last_look: Instant,
}

impl<'a> Watch<'a> {
    pub fn new(leader: i32, identity: Option<Identity>, limits: &'a Limits, pipes: &'a mut Pipes) -> Self {
        // SAFETY: no memory is passed, and a descriptor that comes back is new.
        let handle = unsafe {
            let descriptor = libc::syscall(libc::SYS_pidfd_open, leader, 0);
            (descriptor >= 0).then(|| OwnedFd::from_raw_fd(descriptor as i32))
        };
        let (meter, start) = (Meter { leader, identity, memory_limit: limits.memory_bytes }, Instant::now());
        Self { leader, handle, limits, pipes, meter, clock: Clock::default(), start, last_look: start }
    }

    /// Returns when the child and all that it started are gone.
    pub fn until_end(mut self, written: impl Fn() -> Written) -> Result<Watched> {
        let passed = self.wait_within_limits(&written);
        if passed.is_some() {
            self.ask_to_stop();
        }
        let mut watched = self.end_group()?;
        if was_interrupted() {
            bail!("interrupted");
        }
        self.pipes.drain_some(self.limits.data_bytes);
        if let Some(passed) = passed {
            watched.ending = passed;
        } else if self.is_too_much(&written()) {
            // The verdict must not depend on whether we looked in time.
            watched.ending = Ending::TooMuchOutput;
        }
        Ok(watched)
    }

    /// Returns the limit that it passed, or nothing if it ended.
    fn wait_within_limits(&mut self, written: impl Fn() -> Written) -> Option<Ending> {
        let limits = self.limits;
        let (mut moved_bytes, mut at_progress) = (0, Clock::default());
        while !self.ends_within_tick() {
            let (usage, written) = (self.look(), written());
            // A loop that reads the same bytes again and again gets nowhere either.
            let moved = usage.moved_bytes.min(2 * limits.stream_bytes)
                + written.data_bytes
                + written.stream_bytes
                + self.pipes.moved_bytes();
            if moved != moved_bytes {
                (moved_bytes, at_progress) = (moved, self.clock);
            }
            let is_late = self.clock.total() > limits.time;
            if self.is_too_much(&written) {
                return Some(Ending::TooMuchOutput);
            } else if usage.memory_bytes > limits.memory_bytes || usage.threads > MOST_PROCESSES {
                // The kernel refuses so many processes, unless they are root's.
                return Some(Ending::TooMuchMemory);
            } else if self.clock.cpu - at_progress.cpu > limits.stall
                || (is_late && self.clock.total() - at_progress.total() > limits.time / 2)
            {
                return Some(Ending::Hung);
            } else if is_late || self.clock.cpu > limits.cpu {
                return Some(Ending::TooSlow);
            }
        }
        None
    }

    fn is_too_much(&self, written: &Written) -> bool {
        written.data_bytes + self.pipes.received.len() as u64 > self.limits.data_bytes
            || written.stream_bytes > self.limits.stream_bytes
            || written.has_too_many_records
    }

    fn look(&mut self) -> Usage {
        let mut usage = self.meter.read();
        if usage.memory_bytes > self.limits.memory_bytes {
            // Processes are read one by one, so one that ends meanwhile can make shared pages count twice.
            usage.memory_bytes = usage.memory_bytes.min(self.meter.read().memory_bytes);
        }
        self.clock.advance(&usage, self.last_look.elapsed());
        self.last_look = Instant::now();
        usage
    }

    fn ask_to_stop(&mut self) {
        signal(self.leader, libc::SIGUSR2);
        let most_memory = self.limits.memory_bytes.max(self.look().memory_bytes).saturating_add(32 << 20);
        let deadline = self.clock.total() + GRACE;
        while !self.ends_within_tick() {
            if self.look().memory_bytes > most_memory || self.clock.total() > deadline {
                break;
            }
        }
    }

    /// Serves the pipes until the next look is due. An interrupt counts as an end.
    fn ends_within_tick(&mut self) -> bool {
        loop {
            let (feed, mut drain) = self.pipes.descriptors();
            if self.pipes.has_passed(self.limits.data_bytes) {
                drain = -1;
            }
            let handle = self.handle.as_ref().map_or(-1, AsRawFd::as_raw_fd);
            let mut waits = [(feed, libc::POLLOUT), (drain, libc::POLLIN), (handle, libc::POLLIN)]
                .map(|(fd, events)| libc::pollfd { fd, events, revents: 0 });
            let mut pause = TICK.saturating_sub(self.last_look.elapsed());
            if self.handle.is_none() {
                pause = pause.min(self.start.elapsed() / 8 + Duration::from_micros(200));
            }
            let timeout = libc::timespec { tv_sec: 0, tv_nsec: pause.subsec_nanos().into() };
            // SAFETY: the array has the length given, and the signal mask may be NULL.
            unsafe { libc::ppoll(waits.as_mut_ptr(), 3, &timeout, std::ptr::null()) };
            let [can_feed, can_drain, has_ended] = waits.map(|wait| wait.revents != 0);
            if has_ended || was_interrupted() || (self.handle.is_none() && self.has_leader_ended()) {
                return true;
            }
            if can_feed {
                self.pipes.feed_some();
            }
            if can_drain {
                self.pipes.drain_some(self.limits.data_bytes);
            }
            if self.last_look.elapsed() >= TICK {
                return false;
            }
        }
    }

    /// It is not reaped, so its number still names the group.
    fn has_leader_ended(&self) -> bool {
        let flags = libc::WEXITED | libc::WNOHANG | libc::WNOWAIT;
        // SAFETY: all zeros is a valid `siginfo_t`, which the call may fill.
        unsafe {
            let mut info: libc::siginfo_t = std::mem::zeroed();
            libc::waitid(libc::P_PID, self.leader as u32, &mut info, flags) != 0 || info.si_pid() != 0
        }
    }

    fn end_group(&self) -> Result<Watched> {
        signal(-self.leader, libc::SIGKILL);
        let mut leader = reap(self.leader)?;
        // A child that asked us to trace it reports its stops too.
        while libc::WIFSTOPPED(leader.status) {
            leader = reap(self.leader)?;
        }
        let mut cpu = leader.cpu;
        while let Ok(orphan) = reap(-self.leader) {
            cpu += orphan.cpu;
        }
        let ending = match libc::WTERMSIG(leader.status) {
            0 => Ending::Exited(libc::WEXITSTATUS(leader.status)),
            libc::SIGXFSZ => Ending::TooMuchOutput,
            libc::SIGXCPU => Ending::TooSlow,
            signal => Ending::Signalled(signal),
        };
        Ok(Watched { ending, cpu })
    }
}

fn signal(target: i32, signal: i32) {
    // SAFETY: no memory is passed. The leader has not been reaped, so its number is still its own.
    unsafe { libc::kill(target, signal) };
}
