//! What /proc says of all the processes of one run.

use super::users::Identity;
use std::fs;
use std::io::{self, Read};
use std::time::Duration;

/// What the busiest of a run's threads is doing.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Activity {
    #[default]
    Asleep,
    WaitingForDisk,
    /// Computing, or waiting only for a CPU.
    Runnable,
}

/// The fields of a process's or a thread's `stat` that matter here.
struct Status {
    activity: Activity,
    cpu_ticks: u64,
    threads: u64,
    resident_bytes: u64,
    /// A forked child does, and LeakSanitizer's helper does not.
    signals_its_end: bool,
}

impl Status {
    fn read(folder: &str) -> Option<Self> {
        let mut bytes = [0; 1024];
        let size = fs::File::open(format!("{folder}/stat")).ok()?.read(&mut bytes).ok()?;
        // The process chooses its name, which may have spaces and brackets.
        let text = String::from_utf8_lossy(&bytes[..size]);
        let fields: Vec<&str> = text.rsplit_once(") ")?.1.split(' ').collect();
        // The numbers are those of proc(5).
        let field = |number: usize| fields.get(number - 3).and_then(|text| text.parse().ok()).unwrap_or(0u64);
        let activity = match *fields.first()? {
            "R" => Activity::Runnable,
            "D" => Activity::WaitingForDisk,
            _ => Activity::Asleep,
        };
        Some(Self {
            activity,
            cpu_ticks: (14..=17).map(field).sum(),
            threads: field(20),
            resident_bytes: field(24) * system_value(libc::_SC_PAGESIZE),
            signals_its_end: field(38) != 0,
        })
    }
}

/// What a run has used so far.
#[derive(Default)]
pub struct Usage {
    pub cpu: Duration,
    pub memory_bytes: u64,
    /// Read and written.
    pub moved_bytes: u64,
    pub threads: u64,
    pub activity: Activity,
}

/// Measures one process group.
pub struct Meter {
    pub leader: i32,
    pub identity: Option<Identity>,
    /// Above this, memory is measured exactly, which is slower.
    pub memory_limit: u64,
}

impl Meter {
    pub fn read(&self) -> Usage {
        let (mut usage, mut cpu_ticks) = (Usage::default(), 0);
        let mut resident: Vec<(String, u64)> = Vec::new();
        for pid in self.members() {
            let process = format!("/proc/{pid}");
            let Some(mut status) = Status::read(&process) else { continue };
            cpu_ticks += status.cpu_ticks;
            usage.threads += status.threads;
            usage.moved_bytes += self.sum_of(&format!("{process}/io"), &["rchar:", "wchar:"]).unwrap_or(0);
            if status.threads > 1 {
                include_threads(&process, &mut status);
            }
            usage.activity = usage.activity.max(status.activity);
            let bytes = status.resident_bytes;
            // LeakSanitizer's helper lives in the memory of the process that it checks.
            let is_helper =
                !status.signals_its_end && resident.iter().any(|other| other.1.abs_diff(bytes) < 1 << 20);
            if !is_helper {
                resident.push((process, bytes));
            }
        }
        usage.cpu = Duration::from_millis(cpu_ticks * 1000 / system_value(libc::_SC_CLK_TCK));
        usage.memory_bytes = self.memory_of(&resident);
        usage
    }

    /// The leader comes first.
    fn members(&self) -> Vec<i32> {
        let mut members = vec![self.leader];
        for entry in fs::read_dir("/proc").into_iter().flatten().flatten() {
            let Some(pid) = entry.file_name().to_str().and_then(|name| name.parse().ok()) else { continue };
            // SAFETY: no memory is passed.
            if pid != self.leader && unsafe { libc::getpgid(pid) } == self.leader {
                members.push(pid);
            }
        }
        members
    }

    fn memory_of(&self, resident: &[(String, u64)]) -> u64 {
        let total = resident.iter().map(|(_, bytes)| bytes).sum();
        if total <= self.memory_limit || resident.len() == 1 {
            return total;
        }
        // Pages that a fork shares were counted once for each process.
        let mut exact = 0;
        for (process, _) in resident {
            let kibibytes = self.sum_of(&format!("{process}/smaps_rollup"), &["Pss:"]);
            exact += match kibibytes {
                Some(kibibytes) => kibibytes << 10,
                // Either the kernel does not tell, or the process has just ended.
                None => Status::read(process).map_or(0, |status| status.resident_bytes),
            };
        }
        exact
    }

    /// Adds up the numbers that follow these labels in a file.
    fn sum_of(&self, path: &str, labels: &[&str]) -> Option<u64> {
        let text = match (fs::read_to_string(path), self.identity) {
            (Err(error), Some(identity)) if error.kind() == io::ErrorKind::PermissionDenied => {
                identity.read_as(path).ok()?
            }
            (result, _) => result.ok()?,
        };
        let mut sum = 0;
        for line in text.lines() {
            let mut words = line.split_whitespace();
            if words.next().is_some_and(|label| labels.contains(&label)) {
                sum += words.next()?.parse::<u64>().ok()?;
            }
        }
        Some(sum)
    }
}

/// A process's status is that of its first thread, which may be asleep, or over and with no memory.
fn include_threads(process: &str, status: &mut Status) {
    for entry in fs::read_dir(format!("{process}/task")).into_iter().flatten().flatten() {
        if let Some(thread) = Status::read(&entry.path().to_string_lossy()) {
            status.activity = status.activity.max(thread.activity);
            status.resident_bytes = status.resident_bytes.max(thread.resident_bytes);
        }
    }
}

fn system_value(name: i32) -> u64 {
    // SAFETY: no memory is passed.
    unsafe { libc::sysconf(name) }.max(1) as u64
}

/// Whether there is a /proc, and it numbers processes as we do.
pub fn can_be_measured() -> bool {
    let own_number = std::process::id().to_string();
    fs::read_link("/proc/self").is_ok_and(|target| target.as_os_str() == own_number.as_str())
        && Status::read("/proc/self").is_some_and(|status| status.resident_bytes > 0)
}
