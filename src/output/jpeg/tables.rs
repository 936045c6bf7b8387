//! The tables of ITU-T T.81, annex K. There is one set for luma and one for chroma.

/// The places of a block's coefficients, row by row, in the order in which they are written: along each diagonal in turn.
pub(super) const ZIGZAG: [u8; 64] = [
    0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6, 7, 14, 21,
    28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54,
    47, 55, 62, 63,
];

/// Those of quality 50.
const QUANTIZERS: [[[u8; 8]; 8]; 2] = [
    [
        [16, 11, 10, 16, 24, 40, 51, 61],
        [12, 12, 14, 19, 26, 58, 60, 55],
        [14, 13, 16, 24, 40, 57, 69, 56],
        [14, 17, 22, 29, 51, 87, 80, 62],
        [18, 22, 37, 56, 68, 109, 103, 77],
        [24, 35, 55, 64, 81, 104, 113, 92],
        [49, 64, 78, 87, 103, 121, 120, 101],
        [72, 92, 95, 98, 112, 100, 103, 99],
    ],
    [
        [17, 18, 24, 47, 99, 99, 99, 99],
        [18, 21, 26, 66, 99, 99, 99, 99],
        [24, 26, 56, 99, 99, 99, 99, 99],
        [47, 66, 99, 99, 99, 99, 99, 99],
        [99; 8],
        [99; 8],
        [99; 8],
        [99; 8],
    ],
];

/// What each coefficient is divided by, row by row, for a `quality` from 1 to 100 on the scale that other programs have.
pub(super) fn quantizers(quality: u8) -> [[u8; 64]; 2] {
    let quality = u32::from(quality);
    let percent = if quality < 50 { 5000 / quality } else { 200 - 2 * quality };
    let scaled = |usual: u8| ((u32::from(usual) * percent + 50) / 100).clamp(1, 255) as u8;
    QUANTIZERS.map(|rows| std::array::from_fn(|place| scaled(rows.as_flattened()[place])))
}

/// A Huffman code. A symbol is 16 times a run of zeros, plus how many bits the next coefficient has.
pub(super) struct Huffman {
    /// How many codes there are of each length from 1.
    pub counts: [u8; 16],
    /// The symbols whose codes are under 16 bits, from the shortest. The others follow in their own order.
    commonest: &'static [u8],
}

impl Huffman {
    /// In the order of their codes.
    pub fn symbols(&self) -> Vec<u8> {
        let others =
            (0..=u8::MAX).filter(|symbol| (1..=10).contains(&(symbol % 16)) && !self.commonest.contains(symbol));
        let len = self.counts.iter().copied().map(usize::from).sum();
        self.commonest.iter().copied().chain(others).take(len).collect()
    }

    /// The bits of each symbol, and how many they are.
    pub fn codes(&self) -> [(u16, u8); 256] {
        let mut codes = [(0, 0); 256];
        let mut symbols = self.symbols().into_iter();
        let mut next = 0u32;
        for (&count, len) in self.counts.iter().zip(1..) {
            for symbol in symbols.by_ref().take(count.into()) {
                codes[usize::from(symbol)] = (next as u16, len);
                next += 1;
            }
            next *= 2;
        }
        codes
    }
}

const SIZES: &[u8] = &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

/// For each set, that of a block's mean and that of its other coefficients.
pub(super) const HUFFMAN: [[Huffman; 2]; 2] = [
    [
        Huffman { counts: [0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0], commonest: SIZES },
        Huffman {
            counts: [0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125],
            commonest: &[
                0x01, 0x02, 0x03, 0x00, 0x04, 0x11, 0x05, 0x12, 0x21, 0x31, 0x41, 0x06, 0x13, 0x51, 0x61, 0x07, 0x22,
                0x71, 0x14, 0x32, 0x81, 0x91, 0xa1, 0x08, 0x23, 0x42, 0xb1, 0xc1, 0x15, 0x52, 0xd1, 0xf0, 0x24, 0x33,
                0x62, 0x72, 0x82,
            ],
        },
    ],
    [
        Huffman { counts: [0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0], commonest: SIZES },
        Huffman {
            counts: [0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119],
            commonest: &[
                0x00, 0x01, 0x02, 0x03, 0x11, 0x04, 0x05, 0x21, 0x31, 0x06, 0x12, 0x41, 0x51, 0x07, 0x61, 0x71, 0x13,
                0x22, 0x32, 0x81, 0x08, 0x14, 0x42, 0x91, 0xa1, 0xb1, 0xc1, 0x09, 0x23, 0x33, 0x52, 0xf0, 0x15, 0x62,
                0x72, 0xd1, 0x0a, 0x16, 0x24, 0x34, 0xe1, 0x25, 0xf1,
            ],
        },
    ],
];
