//! The scene in an `.npz` of ours. It is the first member of the archive, and is not compressed.

use std::io::{self, Read};

use crate::system::text::MAX_BYTES;

const NAME: &[u8] = b"scene.npy";
/// That of a member's header up to its name, and where in that the length of its extra field is.
const ZIP_HEADER_LEN: usize = 30;
const EXTRA_LEN_AT: usize = 28;
/// That of our `.npy` headers.
const NPY_HEADER_LEN: usize = 128;

pub(super) fn holds_a_scene(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") && head.get(ZIP_HEADER_LEN..).is_some_and(|rest| rest.starts_with(NAME))
}

fn next_bytes(reader: &mut dyn Read, len: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![];
    reader.take(len as u64).read_to_end(&mut bytes)?;
    if bytes.len() == len { Ok(bytes) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}

/// `reader` is at the start of an archive that [holds a scene](holds_a_scene).
pub(super) fn scene_text(reader: &mut dyn Read) -> io::Result<String> {
    let no_text = || io::Error::other("its array 'scene' is not as mandel writes it");
    let zip_header = next_bytes(reader, ZIP_HEADER_LEN)?;
    let extra_len = u16::from_le_bytes([zip_header[EXTRA_LEN_AT], zip_header[EXTRA_LEN_AT + 1]]);
    next_bytes(reader, NAME.len() + usize::from(extra_len))?;

    // A string of N characters has the type `<UN`, and four bytes for each.
    let npy_header = next_bytes(reader, NPY_HEADER_LEN)?;
    let npy_header = String::from_utf8_lossy(&npy_header);
    let digits = npy_header.split_once("'<U").and_then(|(_, rest)| rest.split('\'').next());
    let characters = digits.and_then(|digits| digits.parse::<usize>().ok());
    let characters = characters.filter(|&characters| characters as u64 <= MAX_BYTES).ok_or_else(no_text)?;
    let bytes = next_bytes(reader, 4 * characters)?;
    let character = |&code: &[u8; 4]| char::from_u32(u32::from_le_bytes(code)).ok_or_else(no_text);
    bytes.as_chunks().0.iter().map(character).collect()
}
