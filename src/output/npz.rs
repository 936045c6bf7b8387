//! NumPy's `.npz`: a ZIP archive of `.npy` files.
//!
//! | Array | Holds |
//! |---|---|
//! | `scene` | The text of the scene. It comes first, where the importer looks for it. |
//! | `extent` | The four edges, for `imshow`; NaN for a projection |
//! | `origin`, `unit` | As text, and only if the extent is measured from the centre |
//! | `counts`, `smooth`, `distance` | A number for each pixel |

use std::fs::File;
use std::io::{Seek, Write};

use zlib_rs::crc32::crc32;

use super::npy::{self, Npy};
use super::zip::{Archive, MemberSummary};
use super::{Data, Depth, Encoder, Options, Pieces, Subject};
use crate::render::Band;
use crate::scene::Extent;
use crate::system::error::Result;

pub(super) struct Npz<'a> {
    pub depth: Depth,
    pub subject: Subject<'a>,
    pub options: &'a Options,
}

/// An array that waits on disk, since an archive has each one whole, and its checksum before it.
struct Waiting {
    file: File,
    summary: MemberSummary,
}

impl Waiting {
    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.summary.len += bytes.len() as u64;
        self.summary.checksum = crc32(self.summary.checksum, bytes);
        Ok(self.file.write_all(bytes)?)
    }
}

/// An array of one string, which NumPy reads without its `pickle`.
fn string_array(text: &str) -> Vec<u8> {
    let mut array = npy::header(&format!("<U{}", text.chars().count()), "()");
    array.extend(text.chars().flat_map(|character| u32::from(character).to_le_bytes()));
    array
}

impl Npz<'_> {
    /// All the arrays but those of the pixels, each with its name.
    fn descriptions(&self) -> Vec<(&'static str, Vec<u8>)> {
        let mut arrays = vec![];
        arrays.extend(self.subject.scene_text().map(|text| ("scene", string_array(&text))));
        let extent = self.subject.scene.view.extent();
        let edges = extent.as_ref().map_or([f64::NAN; 4], |extent| extent.edges);
        arrays.push(("extent", [&npy::header("<f8", "(4,)"), edges.map(f64::to_le_bytes).as_flattened()].concat()));
        if let Some(Extent { origin: Some(origin), unit, .. }) = extent {
            arrays.push(("origin", string_array(&origin.to_string())));
            arrays.push(("unit", string_array(&unit.to_string())));
        }
        arrays
    }
}

impl Encoder for Npz<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        Data::NAMES.map(|(_, data)| data.column(&band.field)).concat()
    }

    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let mut arrays = vec![];
        for (_, data) in Data::NAMES {
            let mut array = Waiting { file: self.options.spool()?, summary: MemberSummary::default() };
            array.append(&Npy { depth: self.depth, data }.header())?;
            arrays.push(array);
        }
        pieces(&mut |piece| {
            let columns = piece.chunks(piece.len() / Data::NAMES.len());
            arrays.iter_mut().zip(columns).try_for_each(|(array, column)| array.append(column))
        })?;

        let mut archive = Archive::new(out);
        for (name, bytes) in self.descriptions() {
            let summary = MemberSummary { len: bytes.len() as u64, checksum: crc32(0, &bytes) };
            archive.add(&format!("{name}.npy"), summary, &mut &bytes[..])?;
        }
        for ((name, _), Waiting { mut file, summary }) in Data::NAMES.into_iter().zip(arrays) {
            file.rewind()?;
            archive.add(&format!("{name}.npy"), summary, &mut file)?;
        }
        Ok(archive.finish()?)
    }
}
