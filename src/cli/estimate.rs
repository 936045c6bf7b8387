//! `--estimate`: the flag, and what it prints.

use clap::Args;
use serde_json::json;

use super::console::{self, Console};
use super::running::Run;
use super::time;
use crate::output::Estimate;
use crate::system::error::Result;

#[derive(Args)]
pub(super) struct EstimateFlag {
    /// Print the expected time, memory and file size, and write nothing
    #[arg(long = "estimate", conflicts_with = "mpi", help_heading = "Running", hide_short_help = true)]
    pub is_given: bool,
}

/// To two or three digits, in the largest of the `units` that it has one of. Each unit is `step` times the one before.
fn in_units(bytes: u64, step: f64, units: [&str; 5]) -> String {
    let unit = ((bytes.max(1) as f64).log(step) as usize).min(units.len() - 1);
    let amount = bytes as f64 / step.powi(unit as i32);
    format!("{amount:.*} {}", usize::from(amount < 10.0 && unit > 0), units[unit])
}

/// `is_resuming` is whether `--resume` was given too.
pub(super) fn print(estimate: &Estimate, is_resuming: bool, run: &Run, console: &Console) -> Result<()> {
    let &Estimate { seconds, memory, file_bytes } = estimate;
    if is_resuming {
        console.warn("the estimate is for all the work, with what --resume would find done");
    }
    if run.json {
        return console::print(format!(
            "{}\n",
            json!({"seconds": seconds, "memory_bytes": memory, "file_bytes": file_bytes})
        ));
    }
    let time = time::roughly(seconds);
    let memory = in_units(memory, 1024.0, ["bytes", "KiB", "MiB", "GiB", "TiB"]);
    let size = in_units(file_bytes, 1000.0, ["bytes", "kB", "MB", "GB", "TB"]);
    console::print(format!("time       {time}\nmemory     {memory}\nfile size  {size}\n"))
}
