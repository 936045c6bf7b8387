//! The flags of how work is run, and the starting of its threads.

use clap::Args;

use super::console::Console;
use super::flags::parsed;
use crate::scene::value;
use crate::system::error::{Error, Result};
use crate::system::memory;
use crate::system::simd::Isa;

/// How the work is run and reported.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Running")]
pub(super) struct Run {
    /// How many threads to use (one a core)
    #[arg(long, value_name = "N", allow_hyphen_values = true, hide_short_help = true)]
    pub threads: Option<String>,
    /// No progress and no warnings
    #[arg(short, long, hide_short_help = true)]
    pub quiet: bool,
    /// Report progress even where standard error is no terminal, as plain lines
    #[arg(long, conflicts_with = "quiet", hide_short_help = true)]
    pub progress: bool,
    /// Print one line of JSON about the result: the resolved scene, its bounds, the kernel, the timings
    ///
    /// It goes to standard output, or to standard error if the picture does.
    #[arg(long, hide_short_help = true)]
    pub json: bool,
}

impl Run {
    /// Starts the threads and takes over the console.
    pub fn start(&self) -> Result<Console> {
        self.start_with(false)
    }

    /// With `main_is_busy`, even a single worker is a thread of its own.
    pub fn start_with(&self, main_is_busy: bool) -> Result<Console> {
        let threads = parsed("--threads", &self.threads, |text| Ok(value::whole(text, 1..=4096)? as usize))?;
        if let Some(name) = std::env::var("MANDEL_SIMD").ok().filter(|name| !name.is_empty()) {
            let available: Vec<_> = Isa::available().into_iter().map(|isa| (isa.name(), isa)).collect();
            value::choice(&name, &available).map_err(|error| error.at("MANDEL_SIMD"))?.prefer();
        }
        let mut console = Console::new(self.quiet, self.progress);
        console.control = console.control.with_store(super::cache::from_environment()?);
        start_pool(threads, main_is_busy, &console)?;
        Ok(console)
    }
}

/// Builds rayon's global pool from as many threads as the system and its memory allow. There is one try at that pool, so the
/// threads are started first and handed their jobs after.
fn start_pool(wanted: Option<usize>, main_is_busy: bool, console: &Console) -> Result<()> {
    let from_environment =
        || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok().filter(|count| (1..=4096).contains(count));
    let wanted =
        wanted.or_else(from_environment).unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let start = |_| {
        let (sender, receiver) = std::sync::mpsc::channel::<rayon::ThreadBuilder>();
        std::thread::Builder::new().spawn(move || receiver.recv().map(rayon::ThreadBuilder::run)).ok().map(|_| sender)
    };
    let fitting = memory::threads_that_fit(wanted);
    let mut idle: Vec<_> = (0..if fitting > 1 || main_is_busy { fitting } else { 0 }).map_while(start).collect();
    let started = idle.len().max(1);
    if started < wanted {
        let cause = if started < fitting { "" } else { " in the memory that is allowed" };
        console.warn(format_args!("{wanted} threads cannot be started{cause}; going on with {started}"));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(started);
    if idle.is_empty() && main_is_busy {
        return Err(Error::failure("no thread can be started; raise the limit on processes"));
    }
    if idle.is_empty() {
        return pool.use_current_thread().build_global().map_err(Error::failure);
    }
    let hand_over =
        |thread| idle.pop().and_then(|sender| sender.send(thread).ok()).ok_or(std::io::ErrorKind::Other.into());
    pool.spawn_handler(hand_over).build_global().map_err(Error::failure)
}
