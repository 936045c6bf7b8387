//! From bytes in any usual encoding to text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) struct Decoded {
    /// With `\n` between lines, and nothing from a Ctrl-Z on.
    pub text: String,
    /// The bytes were not Unicode, so what is outside ASCII is a guess: Windows-1252.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub guessed: bool,
}

pub(crate) fn decode(bytes: &[u8]) -> Decoded {
    let zeros = |parity: usize| bytes.iter().take(256).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let quarter = bytes.len().min(256) / 4;
    let utf32 = |word: fn([u8; 4]) -> u32| -> String {
        bytes.as_chunks().0.iter().map(|&unit| char::from_u32(word(unit)).unwrap_or('\u{fffd}')).collect()
    };
    let mut guessed = false;
    let text = match Encoding::for_bom(bytes) {
        _ if bytes.starts_with(b"\xff\xfe\0\0") => utf32(u32::from_le_bytes).into(),
        _ if bytes.starts_with(b"\0\0\xfe\xff") => utf32(u32::from_be_bytes).into(),
        Some((encoding, _)) => encoding.decode(bytes).0,
        None if zeros(1) > quarter => UTF_16LE.decode(bytes).0,
        None if zeros(0) > quarter => UTF_16BE.decode(bytes).0,
        None => str::from_utf8(bytes).map(Into::into).unwrap_or_else(|_| {
            guessed = true;
            WINDOWS_1252.decode(bytes).0
        }),
    };
    let text = text.split('\x1a').next().unwrap_or_default().trim_start_matches('\u{feff}').trim_end_matches('\0');
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ");
    Decoded { text, guessed }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        for bytes in [
            "café 1\n2\n".as_bytes(),
            b"\xef\xbb\xbfcaf\xc3\xa9 1\r\n2\r\n",
            b"caf\xe9 1\r2\r\x1ajunk",
            &utf16("\u{feff}café 1\r\n2\r\n", u16::to_le_bytes),
            &utf16("café 1\n2\n", u16::to_be_bytes),
        ] {
            assert_eq!(decode(bytes).text, "café 1\n2\n");
        }
    }
}
