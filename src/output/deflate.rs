//! Deflate for filtered rows: runs of zeros, and a Huffman code made for each block.
//!
//! Filtered fractals are zeros between small numbers, with little else that repeats. A general compressor looks at
//! every byte; this looks only at those that are not zero. `docs/performance.md` has its figures beside `zlib-rs` and
//! `fdeflate`.

use fearless_simd::{prelude::*, u8x64};

use super::huffman::{Bits, Code, CodeLengths, codes};
use crate::system::simd::{Isa, Task, widened, with_simd};

pub(super) const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
/// An empty block that is marked as the last.
pub(super) const LAST_BLOCK: [u8; 2] = [0x03, 0x00];

const LONGEST_MATCH: usize = 258;
/// As a run: a longest match, which goes on from the zero before it.
const REPEAT: u16 = LONGEST_MATCH as u16 + 1;
/// As a literal: none.
const NOTHING: u16 = 256;
const END_OF_BLOCK: usize = 256;
/// A shorter run is written as literal zeros; a longer one as one zero and a match at distance 1.
const SHORTEST_MATCHED_RUN: usize = 5;
/// So that a run and a literal fit in one write.
const LONGEST_CODE: u8 = 11;

/// A run of zeros, then a literal.
type Token = [u16; 2];
const RUN: usize = 0;
const LITERAL: usize = 1;

struct Tokenize<'a>(&'a [u8]);

impl Task for Tokenize<'_> {
    type Output = Vec<Token>;

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> Vec<Token> {
        with_simd!(simd, {
            let (whole, rest) = self.0.as_chunks::<64>();
            let mut last = [0; 64];
            last[..rest.len()].copy_from_slice(rest);
            let mut tokens = Vec::with_capacity(self.0.len() / 4);
            let mut covered = 0;
            for (index, bytes) in whole.iter().chain([&last]).enumerate() {
                let mut bits = !u8x64::from_slice(simd, bytes).simd_eq(0).to_bitmask();
                if bits == 0 {
                    continue;
                }
                // Only the first run in these bytes can be long.
                let run = shorten(64 * index + bits.trailing_zeros() as usize - covered, &mut tokens);
                let mut from = bits.trailing_zeros().wrapping_sub(run as u32);
                covered = 64 * (index + 1) - bits.leading_zeros() as usize;
                tokens.extend((0..bits.count_ones()).map(|_| {
                    let at = bits.trailing_zeros();
                    bits &= bits.wrapping_sub(1);
                    [at.wrapping_sub(std::mem::replace(&mut from, at + 1)) as u16, bytes[at as usize % 64].into()]
                }));
            }
            let run = shorten(self.0.len() - covered, &mut tokens);
            tokens.push([run as u16, NOTHING]);
            tokens
        })
    }
}

/// Spends as much of a run as one token cannot hold, and returns the rest.
#[inline(always)]
fn shorten(run: usize, tokens: &mut Vec<Token>) -> usize {
    if run <= LONGEST_MATCH {
        return run;
    }
    tokens.push([0, 0]);
    tokens.extend(std::iter::repeat_n([REPEAT, NOTHING], (run - 1) / LONGEST_MATCH));
    (run - 1) % LONGEST_MATCH
}

/// What a run is written as: literal zeros, then perhaps a length symbol with its extra bits.
fn spell(run: usize) -> (usize, Option<(usize, Code)>) {
    if run < SHORTEST_MATCHED_RUN {
        return (run, None);
    }
    if run == usize::from(REPEAT) {
        return (0, Some((285, Code::default())));
    }
    let excess = run - 1 - 3;
    let extra = excess.max(4).ilog2() as usize - 2;
    (1, Some((257 + 4 * extra + (excess >> extra), Code { bits: (excess % (1 << extra)) as u64, len: extra as u32 })))
}

/// Writes the header of a block with its own codes, of which one distance code is used.
fn write_header(symbols: &[Code], bits: &mut Bits) {
    const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    let lengths = CodeLengths::new(symbols.iter().map(|code| code.len as usize).chain([1, 1]));
    for (value, len) in [(0b100, 3), (symbols.len() - 257, 5), (1, 5)] {
        bits.number(value, len);
    }
    lengths.write_own_code(ORDER, bits);
    lengths.write(bits);
}

/// Appends `data` as blocks that are not the last and end on a whole byte, so that any others can follow.
pub(super) fn append(data: &[u8], out: &mut Vec<u8>) {
    let tokens = Isa::preferred().run(Tokenize(data));
    // Two sets of counts, so that an increment does not wait for the one before.
    let mut counts = [[[0u32; 512]; 2]; 2];
    let mut count =
        |set: usize, token: &Token| (0..2).for_each(|part| counts[set][part][usize::from(token[part]) % 512] += 1);
    let (pairs, odd) = tokens.as_chunks::<2>();
    pairs.iter().for_each(|pair| (0..2).for_each(|set| count(set, &pair[set])));
    odd.iter().for_each(|token| count(0, token));
    let total = |part: usize, value: usize| counts[0][part][value] + counts[1][part][value];

    let mut frequencies: [u32; 286] =
        std::array::from_fn(|symbol| if symbol < 256 { total(LITERAL, symbol) } else { 0 });
    frequencies[END_OF_BLOCK] = 1;
    let used_runs = || (0..=usize::from(REPEAT)).filter(|&run| total(RUN, run) > 0).map(|run| (run, spell(run)));
    for (run, (zeros, matched)) in used_runs() {
        frequencies[0] += zeros as u32 * total(RUN, run);
        matched.inspect(|&(symbol, _)| frequencies[symbol] += total(RUN, run));
    }
    let symbols = codes(&frequencies, LONGEST_CODE);
    let mut tables = [[Code::default(); 512]; 2];
    tables[LITERAL][..256].copy_from_slice(&symbols[..256]);
    for (run, (zeros, matched)) in used_runs() {
        let code = (0..zeros).fold(Code::default(), |code, _| code.then(symbols[0]));
        let distance = Code { bits: 0, len: 1 };
        tables[RUN][run] =
            matched.map_or(code, |(symbol, extra)| code.then(symbols[symbol]).then(extra).then(distance));
    }

    let length = |part: usize| {
        (0..512).map(|value| total(part, value) as usize * tables[part][value].len as usize).sum::<usize>()
    };
    let mut bits = Bits::after(std::mem::take(out));
    write_header(&symbols, &mut bits);
    widened(
        #[inline(always)]
        || {
            bits.write_up_to(
                (length(RUN) + length(LITERAL)) / 8,
                #[inline(always)]
                |writer| {
                    for &[run, literal] in &tokens {
                        writer
                            .put(tables[RUN][usize::from(run) % 512].then(tables[LITERAL][usize::from(literal) % 512]));
                    }
                },
            )
        },
    );
    bits.put(symbols[END_OF_BLOCK]);
    // An empty stored block reaches the next whole byte.
    bits.number(0, 3);
    *out = bits.into_bytes();
    out.extend([0, 0, 0xff, 0xff]);
}

/// `data` as a whole zlib stream.
pub fn zlib_stream(data: &[u8]) -> Vec<u8> {
    let mut stream = ZLIB_HEADER.to_vec();
    append(data, &mut stream);
    stream.extend([&LAST_BLOCK[..], &zlib_rs::adler32::adler32(1, data).to_be_bytes()].concat());
    stream
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn zlib_reads_it_back(runs in prop::collection::vec((prop_oneof![0..8usize, 250..270usize, 0..1200usize], any::<u8>()), 0..400), tail in 0..600usize) {
            let mut data: Vec<u8> = runs.iter().flat_map(|&(zeros, byte)| std::iter::repeat_n(0, zeros).chain([byte])).collect();
            data.resize(data.len() + tail, 0);
            let mut packed = ZLIB_HEADER.to_vec();
            data.chunks(data.len() / 2 + 1).for_each(|half| append(half, &mut packed));
            packed.extend([&LAST_BLOCK[..], &zlib_rs::adler32::adler32(1, &data).to_be_bytes()].concat());
            let mut buffer = vec![0; data.len() + 1];
            let (unpacked, code) = zlib_rs::decompress_slice(&mut buffer, &packed, Default::default());
            prop_assert_eq!(code, zlib_rs::ReturnCode::Ok);
            prop_assert!(unpacked == data);
        }
    }
}
