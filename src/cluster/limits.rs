//! Refusing what cannot fit before allocating it.

use super::{Error, ErrorKind};
use crate::graph::MAX_VERTICES;

/// Smaller requests are not worth reading the system's figures for.
const ALWAYS_TRIED: u64 = 64 << 20;

/// Checks that `vertices` vertices of `bytes_each` are within the vertex limit and the memory.
pub(crate) fn check_room(vertices: u64, bytes_each: u64) -> Result<(), Error> {
    if vertices > MAX_VERTICES as u64 {
        let cause = format!("{vertices} vertices are more than the limit of {MAX_VERTICES}");
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    check_memory(vertices, "vertices", bytes_each)
}

/// Checks that `bytes_each` more are free for each of `count` things.
pub(crate) fn check_memory(count: u64, things: &str, bytes_each: u64) -> Result<(), Error> {
    let needed = count.saturating_mul(bytes_each);
    match (needed > ALWAYS_TRIED).then(available_memory).flatten() {
        Some(available) if needed > available => {
            let (needed, available) = (needed >> 20, available >> 20);
            let cause = format!(
                "{count} {things} need about {needed} MiB of memory, and {available} MiB are available"
            );
            Err(Error::new(ErrorKind::Limit, cause))
        }
        _ => Ok(()),
    }
}

/// The least of Linux's free memory, the container's limit and the address-space limit. Linux
/// grants allocations beyond the first two, and kills the process when it uses them.
fn available_memory() -> Option<u64> {
    let figure = |path: &str, label: &str| -> Option<u64> {
        let text = std::fs::read_to_string(path).ok()?;
        text.lines()
            .find_map(|line| line.strip_prefix(label))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let free = |label: &str| figure("/proc/meminfo", label).map(|kib| kib << 10);
    let limits = [
        free("MemAvailable:").map(|memory| memory + free("SwapFree:").unwrap_or(0)),
        figure("/sys/fs/cgroup/memory.max", ""),
        figure("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        figure("/proc/self/limits", "Max address space"),
    ];
    limits.into_iter().flatten().min()
}
