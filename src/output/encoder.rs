//! What each format implements.

use std::io::Write;

use crate::overlay::Drawing;
use crate::render::Band;
use crate::scene::{Scene, USUAL_DPI, file};
use crate::shade::Survey;
use crate::system::error::Result;

/// Calls its argument with each band's piece, from the top.
pub(crate) type Pieces<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>;

pub(crate) trait Encoder: Sync {
    /// A band's piece of the file. Bands are encoded on any thread, in any order, so the costly work belongs here.
    fn encode(&self, band: &Band) -> Vec<u8>;

    /// The bytes to a row, if the file is a header and then rows of one length. Pieces can then go to their places
    /// as they come.
    fn row_len(&self) -> Option<u64> {
        None
    }

    /// Whether the pieces are bare samples, which are packed as the file is assembled.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    fn packs_its_pieces(&self) -> bool {
        false
    }

    /// Writes the file around its pieces.
    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()>;
}

/// What an encoder knows of the picture.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub scene: &'a Scene,
    pub survey: &'a Survey,
    /// Whether the scene goes into the file.
    pub embedded: bool,
    /// For a format that has vectors. Any other has it in its pixels.
    pub drawing: Option<&'a Drawing>,
}

impl<'a> Subject<'a> {
    /// With no drawing.
    pub fn new(scene: &'a Scene, survey: &'a Survey, embedded: bool) -> Self {
        Self { scene, survey, embedded, drawing: None }
    }

    /// That of a pixel on paper, in points.
    pub(super) fn pixel_size(&self) -> f64 {
        const POINTS_AN_INCH: f64 = 72.0;
        POINTS_AN_INCH / self.scene.look.dpi.unwrap_or(USUAL_DPI)
    }

    /// The scene's text, if it goes into the file.
    pub(super) fn scene_text(&self) -> Option<String> {
        self.embedded.then(|| file::in_ascii(&file::write(self.scene)))
    }
}
