//! How much memory there is to take, so that work which cannot fit is refused rather than killed.

use std::fs;
use std::path::{Path, PathBuf};

use super::error::{Error, Result};

/// Assumed where the system does not say.
const UNKNOWN: u64 = 4 << 30;
/// Less than this is taken without asking the system, which costs more than a thumbnail does.
const NOT_WORTH_ASKING: u64 = 4 << 20;

/// Reads one of the system's files. Tests have their own.
type Read<'a> = &'a dyn Fn(&Path) -> Option<String>;

fn from_the_system(path: &Path) -> Option<String> {
    fs::read_to_string(path).ok()
}

/// The first number on the line of `text` that starts with `label`. `None` where that is a word such as `unlimited`.
fn number(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The files that hold the memory limits of this process's control group and of those around it.
///
/// A line of `/proc/self/cgroup` is `ID:CONTROLLERS:GROUP`. Version 2 has one line, with no controllers. Version 1
/// has a tree for each, and under Slurm the job is a group well down the `memory` tree.
fn group_limit_files(groups: &str) -> Vec<PathBuf> {
    let mut files = vec![];
    for (controllers, group) in groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':')) {
        let (tree, name) = match controllers {
            "" => ("", "memory.max"),
            _ if controllers.split(',').any(|controller| controller == "memory") => {
                (controllers, "memory.limit_in_bytes")
            }
            _ => continue,
        };
        let root = Path::new("/sys/fs/cgroup").join(tree);
        files.extend(Path::new(group.trim_start_matches('/')).ancestors().map(|group| root.join(group).join(name)));
    }
    files
}

/// What is left under the resource limit with this label in `/proc/self/limits`, of which `used` in
/// `/proc/self/status` is taken.
fn left_under(read: Read, limit: &str, used: &str) -> Option<u64> {
    let limit = number(&read("/proc/self/limits".as_ref())?, limit)?;
    Some(limit.saturating_sub(in_use(read, used)))
}

fn in_use(read: Read, label: &str) -> u64 {
    read("/proc/self/status".as_ref()).and_then(|status| number(&status, label)).unwrap_or(0) * 1024
}

fn address_space_left(read: Read) -> Option<u64> {
    left_under(read, "Max address space", "VmSize:")
}

/// The bytes more that this process can expect to get: the least that is left of the machine's memory, of its control
/// groups' limits and of its own.
fn available(read: Read) -> u64 {
    let groups = group_limit_files(&read("/proc/self/cgroup".as_ref()).unwrap_or_default());
    let group_limit = groups.iter().filter_map(|file| number(&read(file)?, "")).min();
    let free = read("/proc/meminfo".as_ref()).and_then(|text| number(&text, "MemAvailable:"));
    let amounts = [
        group_limit.map(|limit| limit.saturating_sub(in_use(read, "VmRSS:"))),
        free.map(|kib| kib * 1024),
        address_space_left(read),
        left_under(read, "Max data size", "VmData:"),
    ];
    amounts.into_iter().flatten().min().or_else(free_without_proc).unwrap_or(UNKNOWN)
}

#[cfg(target_os = "linux")]
fn free_without_proc() -> Option<u64> {
    None
}

/// Windows and macOS compress and page out the rest as it is needed, so half of all memory can be had, whatever is free now.
#[cfg(not(target_os = "linux"))]
fn free_without_proc() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.available_memory().max(system.total_memory() / 2)).filter(|&bytes| bytes > 0)
}

/// The most that this process has held so far. Where the system does not say, it is what it holds now.
#[cfg(feature = "cli")]
pub(crate) fn peak() -> u64 {
    #[cfg(target_os = "linux")]
    return in_use(&from_the_system, "VmHWM:");
    #[cfg(not(target_os = "linux"))]
    {
        let Ok(id) = sysinfo::get_current_pid() else { return 0 };
        let mut system = sysinfo::System::new();
        system.refresh_processes(sysinfo::ProcessesToUpdate::Some(&[id]), false);
        system.process(id).map_or(0, sysinfo::Process::memory)
    }
}

/// Fails unless `bytes` more for `what` can be had.
pub(crate) fn ensure(bytes: u64, what: &str, mend: &str) -> Result<()> {
    if bytes < NOT_WORTH_ASKING || bytes < available(&from_the_system) / 4 * 3 {
        return Ok(());
    }
    let error = Error::failure(format_args!("{what} needs {} MiB of memory, more than is free; {mend}", bytes >> 20));
    Err(error.caused_by(std::io::ErrorKind::OutOfMemory))
}

/// How many of `wanted` threads leave half of the memory for the work. At least one.
#[cfg(feature = "cli")]
pub(crate) fn threads_that_fit(wanted: usize) -> usize {
    /// A thread's stack, its tables, and the bands that it has ahead.
    const MEMORY: u64 = 12 << 20;
    /// glibc also reserves 64 MiB of addresses for each thread's heap, which count against `ulimit -v`.
    const ADDRESS_SPACE: u64 = MEMORY + (64 << 20);
    let by_addresses = address_space_left(&from_the_system).map_or(u64::MAX, |left| left / 2 / ADDRESS_SPACE);
    let by_memory = if wanted <= 2 { u64::MAX } else { available(&from_the_system) / 2 / MEMORY };
    by_addresses.min(by_memory).clamp(1, wanted as u64) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    const GIB: u64 = 1 << 30;

    fn available_with(files: &[(&str, &str)]) -> u64 {
        let machine = [("/proc/meminfo", "MemAvailable: 67108864 kB"), ("/proc/self/status", "VmSize:\t1048576 kB")];
        available(&|path| Some(machine.iter().chain(files).find(|(name, _)| path == *name)?.1.into()))
    }

    #[test]
    fn a_job_has_the_limit_of_its_own_group() {
        let version_1 = [
            ("/proc/self/cgroup", "7:cpuset:/slurm\n4:memory:/slurm/uid_7/job_9/step_0\n0::/"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712"),
            ("/sys/fs/cgroup/memory/slurm/uid_7/job_9/memory.limit_in_bytes", "2147483648"),
        ];
        let version_2 = [
            ("/proc/self/cgroup", "0::/job/step"),
            ("/sys/fs/cgroup/job/memory.max", "3221225472"),
            ("/sys/fs/cgroup/job/step/memory.max", "max"),
        ];
        // In a container the group is named as the host sees it, and mounted as the root.
        let container = [
            ("/proc/self/cgroup", "4:memory:/docker/1f"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "1073741824"),
        ];
        assert_eq!(available_with(&version_1), 2 * GIB);
        assert_eq!(available_with(&version_2), 3 * GIB);
        assert_eq!(available_with(&container), GIB);
        assert_eq!(available_with(&[]), 64 * GIB);
    }

    #[test]
    fn addresses_in_use_count_against_their_limit() {
        assert_eq!(
            available_with(&[("/proc/self/limits", "Max address space  3221225472  unlimited  bytes")]),
            2 * GIB
        );
    }
}
