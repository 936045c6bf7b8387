//! Who does a command's work: this process, or the ranks of an MPI job.

use clap::Args;

use super::console::Console;
use super::running::Run;
#[cfg(feature = "mpi")]
use crate::cluster::Cluster;
use crate::render::{Payload, Spread, Threads};
use crate::scene::{Scene, file};
use crate::system::error::{Error, Result};

#[derive(Args)]
pub(super) struct Mpi {
    /// Share the work among the ranks of an MPI job; start it with mpirun
    #[arg(long, help_heading = "Running", hide_short_help = true)]
    mpi: bool,
}

pub(super) enum Team {
    Alone,
    #[cfg(feature = "mpi")]
    Cluster(Cluster),
}

impl Mpi {
    /// Runs `body` on every member of the team. Only the leader's console says anything.
    pub fn with_team(&self, run: &Run, body: impl FnOnce(&Team, &Console) -> Result<()>) -> Result<()> {
        if self.mpi { on_cluster(run, body) } else { body(&Team::Alone, &run.start()?) }
    }
}

#[cfg(not(feature = "mpi"))]
fn on_cluster(_: &Run, _: impl FnOnce(&Team, &Console) -> Result<()>) -> Result<()> {
    Err(Error::input(
        "--mpi: this build has no MPI; install Open MPI and libclang, then `cargo install --locked --features mpi --path .`",
    ))
}

#[cfg(feature = "mpi")]
fn on_cluster(run: &Run, body: impl FnOnce(&Team, &Console) -> Result<()>) -> Result<()> {
    let team = Team::Cluster(Cluster::join()?);
    let leads = team.spread().leads();
    let run = Run { quiet: run.quiet || !leads, progress: run.progress && leads, ..run.clone() };
    let outcome = run.start_with(true).and_then(|console| {
        super::binding::warning(&run).inspect(|warning| console.warn(warning));
        body(&team, &console)
    });
    let Team::Cluster(cluster) = team else { return outcome };
    cluster.leave(outcome, super::conclude)
}

impl Team {
    pub fn spread(&self) -> &dyn Spread {
        match self {
            Self::Alone => &Threads,
            #[cfg(feature = "mpi")]
            Self::Cluster(cluster) => cluster,
        }
    }

    /// Runs `make` on the leader alone, which has the input files, and gives every member the result.
    pub fn share<T>(
        &self,
        make: impl FnOnce() -> Result<T>,
        pack: impl FnOnce(&T) -> Payload,
        unpack: impl FnOnce(Payload) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::Alone => {
                let _ = (pack, unpack);
                make()
            }
            #[cfg(feature = "mpi")]
            Self::Cluster(cluster) if cluster.leads() => make().inspect(|made| cluster.announce(pack(made))),
            #[cfg(feature = "mpi")]
            Self::Cluster(cluster) => unpack(cluster.listen()?),
        }
    }

    /// Brings the members back in step after a picture that may have failed.
    pub fn end_part(&self) -> Result<()> {
        match self {
            Self::Alone => Ok(()),
            #[cfg(feature = "mpi")]
            Self::Cluster(cluster) => cluster.end_part(),
        }
    }

    pub fn share_numbers(&self, make: impl FnOnce() -> Result<Vec<u64>>) -> Result<Vec<u64>> {
        let pack = |numbers: &Vec<u64>| vec![numbers.iter().copied().flat_map(u64::to_le_bytes).collect()];
        let unpack =
            |payload: Payload| Ok(payload.concat().as_chunks().0.iter().copied().map(u64::from_le_bytes).collect());
        self.share(make, pack, unpack)
    }

    pub fn share_scenes(&self, make: impl FnOnce() -> Result<Vec<Scene>>) -> Result<Vec<Scene>> {
        let unpack = |payload: Payload| payload.iter().map(|bytes| unpack_scene(bytes)).collect();
        self.share(make, |scenes: &Vec<Scene>| scenes.iter().map(pack_scene).collect(), unpack)
    }

    pub fn share_scene(&self, make: impl FnOnce() -> Result<Scene>) -> Result<Scene> {
        self.share(make, |scene| vec![pack_scene(scene)], |payload| unpack_scene(&payload.concat()))
    }
}

pub(super) fn pack_scene(scene: &Scene) -> Vec<u8> {
    file::write(scene).into()
}

pub(super) fn unpack_scene(bytes: &[u8]) -> Result<Scene> {
    file::parse(str::from_utf8(bytes).map_err(Error::failure)?, None)
}
