//! How much memory the container has for each job.

use std::fs;
use std::path::Path;

/// A compiler, or a program under the sanitizers, may rightly need this much.
const LEAST_FOR_A_JOB: u64 = 256 << 20;
/// Fewer than the users that root has for them.
const MOST_JOBS: usize = 1024;

/// The jobs that fit, and the memory for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    pub jobs: usize,
    pub memory_bytes: u64,
}

impl Share {
    pub fn of_this_container(jobs: usize) -> Self {
        let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        Self::of(memory_limit(&groups, Path::new("/sys/fs/cgroup")).unwrap_or(u64::MAX), jobs)
    }

    fn of(container_bytes: u64, jobs: usize) -> Self {
        // The last quarter is for us, and for what a run takes between two looks at it.
        let for_jobs = container_bytes / 4 * 3;
        let jobs = jobs.min((for_jobs / LEAST_FOR_A_JOB) as usize).clamp(1, MOST_JOBS);
        Self { jobs, memory_bytes: for_jobs / jobs as u64 }
    }
}

/// The lowest limit on our control groups and those above them. `groups` is /proc/self/cgroup.
fn memory_limit(groups: &str, mount_point: &Path) -> Option<u64> {
    let mut limits = Vec::new();
    for line in groups.lines() {
        let mut fields = line.splitn(3, ':').skip(1);
        let (Some(controllers), Some(group)) = (fields.next(), fields.next()) else { continue };
        let (top, file) = if controllers.is_empty() {
            (mount_point.to_owned(), "memory.max")
        } else if controllers.split(',').any(|controller| controller == "memory") {
            (mount_point.join("memory"), "memory.limit_in_bytes")
        } else {
            continue;
        };
        // A container may have its own group at the top, and then only the last of these exists.
        for folder in Path::new(group.trim_start_matches('/')).ancestors() {
            let text = fs::read_to_string(top.join(folder).join(file)).unwrap_or_default();
            limits.extend(text.trim().parse::<u64>());
        }
    }
    limits.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_with(groups: &str, files: &[(&str, &str)]) -> Option<u64> {
        let top = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = top.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        memory_limit(groups, top.path())
    }

    #[test]
    fn the_lowest_limit_above_us_counts_in_both_versions() {
        let files = [("a/b/memory.max", "max\n"), ("a/memory.max", "700\n"), ("memory.max", "900\n")];
        assert_eq!(limit_with("0::/a/b\n", &files), Some(700));
        assert_eq!(limit_with("0::/\n", &[("memory.max", "max\n")]), None);
        let files = [("memory/memory.limit_in_bytes", "800\n")];
        assert_eq!(limit_with("5:cpu:/x\n4:memory:/docker/1f\n0::/\n", &files), Some(800));
    }

    #[test]
    fn a_small_container_gets_fewer_jobs_rather_than_useless_ones() {
        assert_eq!(Share::of(768 << 20, 1), Share { jobs: 1, memory_bytes: 576 << 20 });
        assert_eq!(Share::of(768 << 20, 16), Share { jobs: 2, memory_bytes: 288 << 20 });
        assert_eq!(Share::of(128 << 20, 4), Share { jobs: 1, memory_bytes: 96 << 20 });
        assert_eq!(Share::of(u64::MAX, 8).jobs, 8);
    }
}
