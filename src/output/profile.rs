//! The ICC profile that tells other programs the colours are sRGB: a display profile of version 4.3, by ICC.1:2010.
//!
//! It is written here because the encoder of `moxcms` 0.8 gives a white point of D65, the bare Bradford matrix for the
//! adaptation, and tags that are not aligned. Little CMS then proofs white as (234, 255, 255).

/// The white of the connection space. A display profile has it as its own white too.
const D50: [f64; 3] = [0.9642, 1.0, 0.8249];
/// The Bradford adaptation from sRGB's white, D65, to D50, row by row.
const ADAPTATION: [f64; 9] = [1.04788, 0.02292, -0.05022, 0.02959, 0.99048, -0.01707, -0.00925, 0.01508, 0.75168];
/// XYZ of the primaries after that adaptation. Together they are D50.
const RED: [f64; 3] = [0.43604, 0.22249, 0.01392];
const GREEN: [f64; 3] = [0.38511, 0.71690, 0.09707];
const BLUE: [f64; 3] = [0.14305, 0.06061, 0.71391];
/// g, a, b, c and d of the tone curve: (a·x + b)^g from x = d on, and c·x below.
const CURVE: [f64; 5] = [2.4, 1.0 / 1.055, 0.055 / 1.055, 1.0 / 12.92, 0.04045];
/// The number of that form of curve, and two unused bytes.
const CURVE_FORM: [u8; 4] = [0, 3, 0, 0];

const HEADER_LEN: usize = 128;
/// A tag's entry in the table has its name, its offset and its length.
const ENTRY_LEN: usize = 12;

pub(super) fn srgb() -> Vec<u8> {
    let curve = typed(b"para", &[&CURVE_FORM[..], &fixed_point(&CURVE)].concat());
    let tags = [
        (b"desc", text("sRGB")),
        (b"cprt", text("No copyright, use freely")),
        (b"wtpt", typed(b"XYZ ", &fixed_point(&D50))),
        (b"chad", typed(b"sf32", &fixed_point(&ADAPTATION))),
        (b"rXYZ", typed(b"XYZ ", &fixed_point(&RED))),
        (b"gXYZ", typed(b"XYZ ", &fixed_point(&GREEN))),
        (b"bXYZ", typed(b"XYZ ", &fixed_point(&BLUE))),
        (b"rTRC", curve.clone()),
        (b"gTRC", curve.clone()),
        (b"bTRC", curve),
    ];
    let mut table = whole(tags.len()).to_vec();
    let start = HEADER_LEN + table.len() + ENTRY_LEN * tags.len();
    let mut contents = vec![];
    for (name, tag) in tags {
        table.extend([*name, whole(start + contents.len()), whole(tag.len())].as_flattened());
        contents.extend(tag);
        contents.resize(contents.len().next_multiple_of(4), 0);
    }
    [header(start + contents.len()), table, contents].concat()
}

fn header(profile_len: usize) -> Vec<u8> {
    /// Year, month, day, hour, minute and second. It is fixed, since one scene must give the same bytes.
    const DATE: [u16; 6] = [2026, 1, 1, 0, 0, 0];
    let mut header = vec![0; HEADER_LEN];
    let mut put = |at: usize, bytes: &[u8]| header[at..][..bytes.len()].copy_from_slice(bytes);
    put(0, &whole(profile_len));
    put(8, &[4, 0x30]);
    // The kind of device, its colour space, and the connection space.
    put(12, b"mntrRGB XYZ ");
    put(24, DATE.map(u16::to_be_bytes).as_flattened());
    put(36, b"acsp");
    put(68, &fixed_point(&D50));
    header
}

fn whole(number: usize) -> [u8; 4] {
    (number as u32).to_be_bytes()
}

/// Each with 16 bits after the point.
fn fixed_point(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| ((number * 65536.0).round() as i32).to_be_bytes()).collect()
}

fn typed(kind: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [kind, &[0; 4], contents].concat()
}

/// A text in one language.
fn text(words: &str) -> Vec<u8> {
    const RECORD_LEN: usize = 12;
    /// From the start of the tag.
    const WORDS_AT: usize = 16 + RECORD_LEN;
    let words: Vec<u8> = words.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let head = [whole(1), whole(RECORD_LEN), *b"enUS", whole(words.len()), whole(WORDS_AT)];
    typed(b"mluc", &[head.as_flattened(), &words].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_adaptation_and_the_primaries_both_give_d50() {
        const D65: [f64; 3] = [0.3127 / 0.329, 1.0, 0.3583 / 0.329];
        for (axis, row) in ADAPTATION.chunks(3).enumerate() {
            let adapted: f64 = row.iter().zip(D65).map(|(weight, part)| weight * part).sum();
            assert!((adapted - D50[axis]).abs() < 5e-5);
            assert!((RED[axis] + GREEN[axis] + BLUE[axis] - D50[axis]).abs() < 2e-5);
        }
    }

    #[test]
    fn every_tag_is_aligned_and_within_the_profile() {
        let profile = srgb();
        let number = |at: usize| u32::from_be_bytes(*profile[at..].first_chunk().unwrap()) as usize;
        assert_eq!((number(0), number(HEADER_LEN)), (profile.len(), 10));
        for entry in (HEADER_LEN + 4..).step_by(ENTRY_LEN).take(10) {
            assert!(number(entry + 4).is_multiple_of(4) && number(entry + 4) + number(entry + 8) <= profile.len());
        }
    }
}
