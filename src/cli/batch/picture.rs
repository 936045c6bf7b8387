//! One job of a batch.

use std::fmt::{self, Display};

use crate::cli::team::{pack_scene, unpack_scene};
use crate::output::{Data, Format, Options, Place};
use crate::render::Payload;
use crate::scene::Scene;
use crate::system::error::{Error, Result, quoted};

pub(in crate::cli) struct BatchPicture {
    pub origin: Origin,
    pub scene: Scene,
    pub options: Options,
    pub place: Place,
}

pub(in crate::cli) enum Origin {
    Row(usize),
    Entry(String),
    Wandered { number: usize, kind: &'static str },
}

impl Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row(number) => write!(f, "row {number}"),
            Self::Entry(name) => write!(f, "entry {}", quoted(name)),
            Self::Wandered { number, .. } => write!(f, "view {number}"),
        }
    }
}

/// What another rank needs of the jobs.
pub(super) fn pack(jobs: &[BatchPicture]) -> Payload {
    let parts = |BatchPicture { scene, options, .. }: &BatchPicture| {
        let data = options.data.map_or(u8::MAX, |data| data as u8);
        [
            pack_scene(scene),
            options.format.name().into(),
            vec![options.bits, options.planar.into(), data, options.quality.unwrap_or(0)],
        ]
    };
    jobs.iter().flat_map(parts).collect()
}

pub(super) fn unpack(payload: Payload) -> Result<Vec<BatchPicture>> {
    let job = |[scene, format, rest]: &[Vec<u8>; 3]| {
        let mut options = Options::new(Format::named(&String::from_utf8_lossy(format))?);
        let &[bits, planar, data, quality] = &rest[..] else { return Err(Error::failure("a job came damaged")) };
        options.bits = bits;
        options.planar = planar == 1;
        options.data = Data::NAMES.get(usize::from(data)).map(|&(_, data)| data);
        options.quality = Some(quality).filter(|&quality| quality > 0);
        Ok(BatchPicture { origin: Origin::Row(0), scene: unpack_scene(scene)?, options, place: Place::new("-") })
    };
    payload.as_chunks().0.iter().map(job).collect()
}
