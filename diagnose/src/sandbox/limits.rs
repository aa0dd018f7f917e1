//! How much time, output and memory a child gets.

use super::request::{Patience, Run};
use std::time::Duration;

pub const USUAL_MEMORY: u64 = 1 << 30;
/// The most that comes back of one record.
pub const RECORD_BYTES: u64 = 32 << 20;
pub const ALL_RECORDS_BYTES: u64 = 4 * RECORD_BYTES;

/// The limits of one tool or run.
pub struct Limits {
    /// For computing and waiting together.
    pub time: Duration,
    pub cpu: Duration,
    /// The CPU time that may pass with no byte read or written.
    pub stall: Duration,
    /// For any one stream, debug output included.
    pub stream_bytes: u64,
    /// For the files in the working folder and what comes through a pipe, together.
    pub data_bytes: u64,
    /// For all its processes together.
    pub memory_bytes: u64,
    /// For each process. A sanitizer needs a vast address space, and so gets no limit.
    address_bytes: Option<u64>,
}

impl Limits {
    pub fn for_tool(time_limit: Duration, container_bytes: u64) -> Self {
        let time = time_limit.max(Duration::from_secs(60));
        Self {
            time,
            cpu: time,
            stall: time,
            stream_bytes: 256 << 20,
            data_bytes: 32 << 20,
            memory_bytes: container_bytes.min(2 << 30),
            address_bytes: Some(4 << 30),
        }
    }

    /// Most inputs are a few bytes, so a hang shows long before the time limit. `least_cpu` is what
    /// the quickest run so far took, which is next to nothing unless the machine is slow.
    pub fn for_run(run: &Run, time: Duration, least_cpu: Duration, memory_bytes: u64) -> Self {
        let input_size: u64 = run.files.iter().map(|file| file.bytes.len() as u64).sum();
        let ample = (time / 10).max((10 * least_cpu).min(time / 2));
        let for_size =
            ample.saturating_mul(1 + u32::from(run.is_sanitized) + (input_size >> 18).min(3) as u32);
        let (cpu, stall) = match run.patience {
            Patience::Usual => (time, for_size),
            Patience::Verdict => (time, for_size.saturating_mul(2)),
            Patience::Brief => (time, for_size / 2),
            Patience::Timed => (ample, time),
        };
        let expected = 2 * run.output_size.min(1 << 40);
        Self {
            time,
            cpu,
            stall,
            stream_bytes: (4 << 20) + 1000 * input_size + expected,
            data_bytes: (512 << 10) + 32 * input_size + expected,
            memory_bytes,
            address_bytes: (!run.is_sanitized).then(|| memory_bytes.max(USUAL_MEMORY).saturating_mul(2)),
        }
    }

    fn file_bytes(&self) -> u64 {
        self.stream_bytes.max(RECORD_BYTES) + 1
    }

    /// The size of a private /tmp, which is held in memory.
    pub fn tmp_bytes(&self) -> u64 {
        (2 * self.file_bytes()).min(self.memory_bytes / 4).max(1 << 20)
    }

    /// Sets the kernel's limits, which hold even if the watch on the child fails. It is only for a child.
    pub fn impose(&self) {
        lower_limit(libc::RLIMIT_CORE as _, 0);
        lower_limit(libc::RLIMIT_FSIZE as _, self.file_bytes());
        lower_limit(libc::RLIMIT_CPU as _, self.time.as_secs().saturating_add(3));
        lower_limit(libc::RLIMIT_STACK as _, 8 << 20);
        if let Some(bytes) = self.address_bytes {
            lower_limit(libc::RLIMIT_AS as _, bytes);
        }
    }
}

fn current_limit(resource: i32) -> libc::rlimit {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the pointer is to a local of the right type.
    unsafe { libc::getrlimit(resource as _, &mut limit) };
    limit
}

/// Sets a limit for good, or as near to it as we may.
pub fn lower_limit(resource: i32, value: u64) {
    // SAFETY: the pointer is to a value of the right type.
    let set =
        |value| unsafe { libc::setrlimit(resource as _, &libc::rlimit { rlim_cur: value, rlim_max: value }) };
    if set(value) != 0 {
        set(current_limit(resource).rlim_max);
    }
}

pub fn inherited_address_space() -> Option<u64> {
    Some(current_limit(libc::RLIMIT_AS as _).rlim_cur).filter(|&bytes| bytes != libc::RLIM_INFINITY)
}
