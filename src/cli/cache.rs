//! Where the cache of reference orbits is, and `mandel cache`.

use std::env;
use std::path::PathBuf;

use clap::Args;

use super::console;
use crate::scene::value;
use crate::system::cache::Cache;
use crate::system::error::{Error, Result};
use crate::system::text;

const USUAL_LIMIT_MIB: u64 = 4096;

/// The cache that the environment asks for. `None` if that is off, or the user has no folder for one.
pub(super) fn from_environment() -> Result<Option<Cache>> {
    let variable = |name: &str| env::var_os(name).filter(|value| !value.is_empty());
    let limit = variable("MANDEL_CACHE_MIB").map(|text| value::whole(&text.to_string_lossy(), 1..=1 << 30));
    let limit = limit.transpose().map_err(|error| error.at("MANDEL_CACHE_MIB"))?.unwrap_or(USUAL_LIMIT_MIB) << 20;
    // The `dirs` crate knows these too, but brings a copyleft dependency.
    let users_folder = || match env::consts::OS {
        "windows" => variable("LOCALAPPDATA").map(PathBuf::from),
        "macos" => Some(env::home_dir()?.join("Library/Caches")),
        _ => {
            let stated = variable("XDG_CACHE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
            stated.or_else(|| Some(env::home_dir()?.join(".cache")))
        }
    };
    let folder = match variable("MANDEL_CACHE") {
        Some(off) if off.eq_ignore_ascii_case("off") => None,
        Some(folder) => Some(folder.into()),
        None => users_folder().map(|folder| folder.join("mandel")),
    };
    Ok(folder.map(|folder| Cache::new(folder, limit)))
}

#[derive(Args)]
#[command(after_long_help = "MANDEL_CACHE names another folder, or is 'off'. MANDEL_CACHE_MIB is the limit.")]
pub(super) struct CacheCommand {
    /// Remove every orbit
    #[arg(long)]
    clear: bool,
    /// The same as --clear
    #[arg(value_parser = ["clear"], value_name = "clear", hide = true)]
    action: Option<String>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

impl CacheCommand {
    pub fn run(self) -> Result<()> {
        let Some(cache) = from_environment()? else {
            return console::print(if self.json { "{\"folder\":null}\n" } else { "the cache is off\n" });
        };
        let folder = text::shown(&cache.folder);
        if self.clear || self.action.is_some() {
            cache.clear().map_err(|error| Error::from(error).at(format_args!("cannot clear {folder}")))?;
        }
        let entries = cache.entries();
        let orbits = entries.len();
        let bytes: u64 = entries.iter().map(|entry| entry.len).sum();
        console::print(if self.json {
            let folder = cache.folder.to_string_lossy();
            format!(
                "{}\n",
                serde_json::json!({"folder": folder, "orbits": orbits, "bytes": bytes, "limit": cache.limit})
            )
        } else {
            let mib = bytes as f64 / f64::from(1 << 20);
            format!("folder: {folder}\norbits: {orbits}\nsize:   {mib:.1} of {} MiB\n", cache.limit >> 20)
        })
    }
}
