//! Calling a binary file what it is, where text or a scene was wanted.

/// Where a signature stands, the signature, and what has it.
const SIGNATURES: [(usize, &[u8], &str); 26] = [
    (0, b"\x89PNG", "a PNG picture"),
    (0, b"\xff\xd8\xff", "a JPEG picture"),
    (0, b"\x76\x2f\x31\x01", "an EXR picture"),
    (8, b"WEBPVP8", "a WebP picture"),
    (0, b"II*\0", "a TIFF picture"),
    (0, b"MM\0*", "a TIFF picture"),
    (0, b"GIF87a", "a GIF picture"),
    (0, b"GIF89a", "a GIF picture"),
    (0, b"P6\n", "a PPM picture"),
    (0, b"8BPS", "a Photoshop picture"),
    (4, b"ftypavif", "an AVIF picture"),
    (4, b"ftypheic", "a HEIF picture"),
    (4, b"ftyp", "an MP4 video"),
    (0, b"\x1a\x45\xdf\xa3", "a WebM or Matroska video"),
    (0, b"YUV4MPEG2", "a Y4M video"),
    (8, b"AVI LIST", "an AVI video"),
    (8, b"WAVEfmt", "a WAV sound"),
    (0, b"MThd", "a MIDI file"),
    (0, b"\x93NUMPY", "a NumPy array"),
    (0, b"KFB", "a Kalles Fraktaler map (.kfb)"),
    (0, b"%PDF-", "a PDF document"),
    (0, b"PK\x03\x04", "a ZIP archive, or an office document"),
    (0, b"\xd0\xcf\x11\xe0", "an old office document"),
    (0, b"\x1f\x8b", "a gzip archive"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive"),
    (0, b"\x7fELF", "a program"),
];

/// How many bytes of a file [`kind`] looks at.
pub(crate) const HEAD_LEN: usize = 512;

/// What the file that starts with `bytes` is, such as `a GIF picture`. `None` if it may be text.
pub(crate) fn kind(bytes: &[u8]) -> Option<&'static str> {
    let head = &bytes[..bytes.len().min(HEAD_LEN)];
    let has = |at: usize, signature: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(signature));
    if has(0, b"BM") && has(6, &[0; 4]) {
        return Some("a BMP picture");
    }
    let named = SIGNATURES.iter().find(|&&(at, signature, _)| has(at, signature));
    named.map(|&(.., name)| name).or_else(|| has_control_codes(head).then_some("a binary file"))
}

/// Text in any encoding has none but white space, and a Ctrl-Z or zeros at its end. One or two may be a slip.
fn has_control_codes(head: &[u8]) -> bool {
    let text = super::encoding::decode(head).text;
    let codes = text.chars().filter(|c| c.is_ascii_control() && !c.is_ascii_whitespace()).count();
    codes > 2 || text.is_empty() && head.len() > 4 && head[0] == 0
}

/// What the readers of other crates are handed, so that each is compiled once and not for every kind of source.
pub(crate) trait Seekable: std::io::Read + std::io::Seek {}

impl<T: std::io::Read + std::io::Seek> Seekable for T {}

#[cfg(test)]
mod tests {
    use super::kind;

    #[test]
    fn text_in_any_encoding_is_not_binary() {
        let utf16: Vec<_> = "zoom = 2\r\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
        for text in [&b""[..], b"BMW { }\n", b"caf\xe9\t1\r\n\x1a\x01\x02\x03\x04", b"a = 1\n\0\0\0\0", &utf16] {
            assert_eq!(kind(text), None, "{text:?}");
        }
        assert_eq!(kind(b"BM\x36\x03\0\0\0\0\0\0"), Some("a BMP picture"));
        assert_eq!(kind(b"\x07\x0b\x24\x07\x0b\x25\x08"), Some("a binary file"));
    }
}
