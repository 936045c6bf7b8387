//! The part of the font that a PDF's labels use, with the way back from its codes to their characters.

use std::collections::BTreeSet;

use subsetter::GlyphRemapper;

use super::file::{File, Object};
use crate::output::svg::number;
use crate::overlay::{Label, font};
use crate::system::error::{Error, Result};

/// The six letters say that it is only a part.
const NAME: &str = "/MANDEL+DejaVuSans";

/// Those of some labels, in order. The code of each is its place, counted from 1.
pub(super) struct Characters(Vec<char>);

impl Characters {
    pub fn of(labels: &[Label]) -> Self {
        Self(labels.iter().flat_map(|label| label.text.chars()).collect::<BTreeSet<_>>().into_iter().collect())
    }

    /// `text` as a string of their codes.
    pub fn encode(&self, text: &str) -> String {
        let code = |character| format!("{:04X}", self.0.binary_search(&character).map_or(0, |place| place + 1));
        format!("<{}>", text.chars().map(code).collect::<String>())
    }

    /// The table that lets a reader search and copy the text.
    fn unicode_table(&self) -> String {
        const MOST_A_BLOCK: usize = 100;
        let line = |&character: &char| {
            let units: String = character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("{unit:04X}")).collect();
            format!("{} <{units}>\n", self.encode(&character.to_string()))
        };
        let block = |block: &[char]| {
            format!("{} beginbfchar\n{}endbfchar\n", block.len(), block.iter().map(line).collect::<String>())
        };
        format!(
            "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n\
             /CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n\
             /CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n1 begincodespacerange\n<0000> <FFFF>\nendcodespacerange\n\
             {}endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend",
            self.0.chunks(MOST_A_BLOCK).map(block).collect::<String>()
        )
    }

    pub fn write_font(&self, file: &mut File) -> Result<()> {
        use Object::{Characters, Font, FontDescriptor, FontFile, GlyphNumbers, Glyphs};
        // The metrics of a PDF are in thousandths of the font's size.
        let thousandths = |share: f64| number(1000.0 * share);
        let widths: Vec<_> = self.0.iter().map(|&character| thousandths(font::advance(character))).collect();
        let [ascent, descent, cap_height] = [font::ASCENT, -font::DESCENT, font::CAP_HEIGHT].map(thousandths);
        let mut glyphs = GlyphRemapper::new();
        let numbers = [0].into_iter().chain(self.0.iter().map(|&character| glyphs.remap(font::glyph(character))));
        let numbers: Vec<_> = numbers.flat_map(u16::to_be_bytes).collect();
        let subset = subsetter::subset(font::file(), 0, &glyphs).map_err(Error::failure)?;

        file.dictionary(
            Font,
            format_args!(
                "/Type /Font /Subtype /Type0 /BaseFont {NAME} /Encoding /Identity-H /DescendantFonts [{Glyphs}] /ToUnicode {Characters}"
            ),
        )?;
        file.dictionary(
            Glyphs,
            format_args!(
                "/Type /Font /Subtype /CIDFontType2 /BaseFont {NAME} \
                 /CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> \
                 /FontDescriptor {FontDescriptor} /CIDToGIDMap {GlyphNumbers} /W [1 [{}]]",
                widths.join(" ")
            ),
        )?;
        file.dictionary(
            FontDescriptor,
            format_args!(
                "/Type /FontDescriptor /FontName {NAME} /Flags 4 /FontBBox [-1021 -463 1793 1232] /ItalicAngle 0 \
                 /Ascent {ascent} /Descent {descent} /CapHeight {cap_height} /StemV 90 /FontFile2 {FontFile}"
            ),
        )?;
        file.deflated_stream(FontFile, &format!("/Length1 {}", subset.len()), &subset)?;
        file.deflated_stream(GlyphNumbers, "", &numbers)?;
        file.deflated_stream(Characters, "", self.unicode_table().as_bytes())
    }
}
