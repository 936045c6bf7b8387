//! How much memory there is to take, so that work which cannot fit is refused rather than killed.

use std::fs;

use crate::error::{Error, Result};

/// Assumed where the system does not say.
const UNKNOWN: u64 = 4 << 30;

/// The bytes that this process can expect to get: the least of the free memory, its control group's limit and
/// its own address-space limit.
pub(crate) fn available() -> u64 {
    let number = |path: &str, label: &str| -> Option<u64> {
        let text = fs::read_to_string(path).ok()?;
        text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
    };
    let group = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = group.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or_default();
    let groups = std::path::Path::new(group).ancestors();
    groups
        .map(|group| number(&format!("/sys/fs/cgroup{}/memory.max", group.display()), ""))
        .chain([
            number("/proc/meminfo", "MemAvailable:").map(|kib| kib * 1024),
            number("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
            number("/proc/self/limits", "Max address space"),
            number("/proc/self/limits", "Max data size"),
        ])
        .flatten()
        .min()
        .unwrap_or(UNKNOWN)
}

/// Fails unless `bytes` for `what` can be had.
pub(crate) fn ensure(bytes: u64, what: &str, mend: &str) -> Result<()> {
    const NOT_WORTH_ASKING: u64 = 64 << 20;
    if bytes < NOT_WORTH_ASKING || bytes < available() / 4 * 3 {
        return Ok(());
    }
    Err(Error::failure(format_args!("{what} needs {} MiB of memory, more than is free; {mend}", bytes >> 20)))
}
