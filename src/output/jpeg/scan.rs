//! The Huffman coding of blocks. It looks only at the coefficients that are not zero.

use std::sync::LazyLock;

use super::tables::{HUFFMAN, ZIGZAG};

const END_OF_BLOCK: usize = 0x00;
const SIXTEEN_ZEROS: usize = 0xf0;
/// Each coefficient takes at most 27 bits, and a write touches eight bytes.
const MOST_BYTES_A_BLOCK: usize = 64 * 4 + 8;

/// A block's quantized coefficients, row by row.
pub(super) struct QuantizedBlock {
    pub coefficients: [i32; 64],
    /// For each row, a bit for each that is not zero.
    pub nonzero: [u8; 8],
}

struct Tables {
    /// As [`HUFFMAN`].
    codes: [[[(u16, u8); 256]; 2]; 2],
    /// For each row and each choice of its coefficients, a bit for each of their turns.
    in_zigzag_order: [[u64; 256]; 8],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let mut in_zigzag_order = [[0; 256]; 8];
    for (turn, place) in ZIGZAG.into_iter().enumerate() {
        for (choice, turns) in in_zigzag_order[usize::from(place / 8)].iter_mut().enumerate() {
            *turns |= (choice as u64 >> (place % 8) & 1) << turn;
        }
    }
    Tables { codes: HUFFMAN.each_ref().map(|set| set.each_ref().map(|code| code.codes())), in_zigzag_order }
});

/// Where the next bits go, the highest first.
#[derive(Clone, Copy, Default)]
struct Cursor {
    whole_bytes: usize,
    /// Its lowest `waiting` bits do not make a byte yet.
    bits: u64,
    waiting: u32,
}

impl Cursor {
    /// A symbol's `code`, and then the lowest `size` bits of `value`.
    #[inline(always)]
    fn put(&mut self, (code, len): (u16, u8), value: i32, size: u32, bytes: &mut [u8]) {
        // A negative value is written less one, so that its first bit is 0.
        let value = (value + (value >> 31)) as u64 & ((1 << size) - 1);
        self.bits = self.bits << (u32::from(len) + size) | u64::from(code) << size | value;
        self.waiting += u32::from(len) + size;
        bytes[self.whole_bytes..][..8].copy_from_slice(&(self.bits << (64 - self.waiting)).to_be_bytes());
        self.whole_bytes += self.waiting as usize / 8;
        self.waiting %= 8;
    }
}

#[inline(always)]
fn size_of(value: i32) -> u32 {
    u32::BITS - value.unsigned_abs().leading_zeros()
}

/// The blocks between two restarts.
pub(super) struct Scan {
    tables: &'static Tables,
    bytes: Vec<u8>,
    cursor: Cursor,
    /// The first coefficient of the last block of Y, Cb and Cr.
    last_means: [i32; 3],
}

impl Scan {
    pub fn new() -> Self {
        Self { tables: &TABLES, bytes: vec![], cursor: Cursor::default(), last_means: [0; 3] }
    }

    #[inline(always)]
    pub fn add(&mut self, component: usize, block: &QuantizedBlock) {
        if self.bytes.len() < self.cursor.whole_bytes + MOST_BYTES_A_BLOCK {
            self.bytes.resize(2 * self.bytes.len() + MOST_BYTES_A_BLOCK, 0);
        }
        let bytes = &mut self.bytes[..];
        let mut cursor = self.cursor;
        let [for_means, for_others] = &self.tables.codes[component.min(1)];
        let change = block.coefficients[0] - std::mem::replace(&mut self.last_means[component], block.coefficients[0]);
        cursor.put(for_means[size_of(change) as usize], change, size_of(change), bytes);

        let rows = self.tables.in_zigzag_order.iter().zip(block.nonzero);
        let mut turns = rows.fold(0, |turns, (table, choice)| turns | table[usize::from(choice)]) & !1;
        let mut last = 0;
        while turns != 0 {
            let turn = turns.trailing_zeros() as usize;
            let mut zeros = turn - last - 1;
            while zeros >= 16 {
                cursor.put(for_others[SIXTEEN_ZEROS], 0, 0, bytes);
                zeros -= 16;
            }
            let value = block.coefficients[usize::from(ZIGZAG[turn]) % 64];
            cursor.put(for_others[(16 * zeros + size_of(value) as usize) % 256], value, size_of(value), bytes);
            last = turn;
            turns &= turns - 1;
        }
        if last < 63 {
            cursor.put(for_others[END_OF_BLOCK], 0, 0, bytes);
        }
        self.cursor = cursor;
    }

    /// The last byte is filled with ones.
    pub fn into_bytes(mut self) -> Vec<u8> {
        let Cursor { whole_bytes, waiting, .. } = self.cursor;
        self.bytes[whole_bytes] |= u8::MAX >> waiting;
        self.bytes.truncate(whole_bytes + usize::from(waiting > 0));
        self.bytes
    }
}
