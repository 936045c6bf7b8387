//! Deflate for filtered rows: runs of zeros, and a Huffman code made for each block.
//!
//! Filtered fractals are zeros between small numbers, with little else that repeats. A general compressor looks at
//! every byte; this looks only at those that are not zero.
//!
//! These are from `cargo bench --bench deflate` on one thread of Zen 5: the filtered rows of a PNG in pieces of 200 kB, as the best of seven.
//!
//! | View | This | `fdeflate` 0.3 | `zlib-rs` 0.6, level 1 | Level 6 |
//! |---|---|---|---|---|
//! | The whole set, 4K | 22 ms, 3,921 kB | 52 ms, 4,443 kB | 59 ms, 5,677 kB | 558 ms, 2,821 kB |
//! | Seahorse valley | 12 ms, 2,987 kB | 14 ms, 3,194 kB | 34 ms, 3,448 kB | 126 ms, 2,825 kB |
//! | A Julia set in relief | 7 ms, 2,179 kB | 11 ms, 2,277 kB | 21 ms, 2,799 kB | 127 ms, 1,945 kB |
//!
//! `fdeflate` also ends its stream with each piece, so bands from several threads could not be joined.

use fearless_simd::{prelude::*, u8x64};

use super::huffman::{Bits, CodeLengths, Codeword, codes};
use crate::system::simd::{Isa, Task, widened, with_simd};

pub(super) const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
/// An empty block that is marked as the last.
pub(super) const LAST_BLOCK: [u8; 2] = [0x03, 0x00];

const LONGEST_MATCH: usize = 258;
/// As a run: a longest match, which goes on from the zero before it.
const REPEAT: u8 = u8::MAX;
const LONGEST_RUN: usize = REPEAT as usize - 1;
/// As a literal: none.
const NOTHING: u8 = 0;
const END_OF_BLOCK: usize = 256;
/// A shorter run is written as literal zeros; a longer one as one zero and a match at distance 1.
const SHORTEST_MATCHED_RUN: usize = 5;
/// So that a run and a literal fit in one write.
const LONGEST_CODE: u8 = 11;
/// The bytes that are tokenized at once.
const VECTOR: usize = 64;

/// Each token is a run of zeros, and then a literal.
struct Tokens {
    runs: Vec<u8>,
    literals: Vec<u8>,
    len: usize,
}

impl Tokens {
    /// With room for the tokens of so many `bytes`, and for a whole vector after the last.
    fn for_bytes(bytes: usize) -> Self {
        let room = bytes + 2 * VECTOR;
        Self { runs: vec![0; room], literals: vec![NOTHING; room], len: 0 }
    }

    fn push_run(&mut self, run: u8) {
        self.runs[self.len] = run;
        self.literals[self.len] = NOTHING;
        self.len += 1;
    }

    /// Spends as much of a `run` as one token cannot hold, and returns the rest.
    #[inline(always)]
    fn shorten(&mut self, run: usize) -> u8 {
        const HALF: usize = LONGEST_RUN / 2;
        if run <= LONGEST_RUN {
            return run as u8;
        }
        self.push_run(1);
        (0..(run - 1) / LONGEST_MATCH).for_each(|_| self.push_run(REPEAT));
        let rest = (run - 1) % LONGEST_MATCH;
        if rest <= LONGEST_RUN {
            return rest as u8;
        }
        self.push_run(HALF as u8);
        (rest - HALF) as u8
    }
}

struct Tokenize<'a>(&'a [u8]);

impl Task for Tokenize<'_> {
    type Output = Tokens;

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> Tokens {
        with_simd!(simd, {
            let (whole, rest) = self.0.as_chunks::<VECTOR>();
            let mut last = [0; VECTOR];
            last[..rest.len()].copy_from_slice(rest);
            let lanes = u8x64::from_fn(simd, |lane| lane as u8);
            let mut tokens = Tokens::for_bytes(self.0.len());
            let mut covered = 0;
            for (index, bytes) in whole.iter().chain([&last]).enumerate() {
                let bytes = u8x64::from_slice(simd, bytes);
                let is_literal = !bytes.simd_eq(0);
                let bits = is_literal.to_bitmask();
                if bits == 0 {
                    continue;
                }
                // Only the first run in these bytes can be long.
                let first_run = tokens.shorten(VECTOR * index + bits.trailing_zeros() as usize - covered);
                let places = lanes.compress(is_literal);
                let runs = places - places.slide::<{ VECTOR - 1 }>(places) - 1;
                runs.store_slice(&mut tokens.runs[tokens.len..][..VECTOR]);
                tokens.runs[tokens.len] = first_run;
                bytes.compress(is_literal).store_slice(&mut tokens.literals[tokens.len..][..VECTOR]);
                tokens.len += bits.count_ones() as usize;
                covered = VECTOR * (index + 1) - bits.leading_zeros() as usize;
            }
            let last_run = tokens.shorten(self.0.len() - covered);
            tokens.push_run(last_run);
            // They are taken in pairs.
            if tokens.len % 2 == 1 {
                tokens.push_run(0);
            }
            tokens.runs.truncate(tokens.len);
            tokens.literals.truncate(tokens.len);
            tokens
        })
    }
}

/// How often each value is among `bytes`.
fn histogram(bytes: &[u8]) -> [u32; 256] {
    /// Sets of counts, so that an increment does not wait for the one before.
    const SETS: usize = 8;
    let mut counts = [[0; 256]; SETS];
    let (groups, rest) = bytes.as_chunks::<SETS>();
    for group in groups {
        (0..SETS).for_each(|set| counts[set][usize::from(group[set])] += 1);
    }
    rest.iter().for_each(|&byte| counts[0][usize::from(byte)] += 1);
    std::array::from_fn(|value| counts.iter().map(|set| set[value]).sum())
}

/// What a run is written as: literal zeros, then perhaps a length symbol with its extra bits.
fn spell(run: usize) -> (usize, Option<(usize, Codeword)>) {
    if run < SHORTEST_MATCHED_RUN {
        return (run, None);
    }
    if run == usize::from(REPEAT) {
        return (0, Some((285, Codeword::default())));
    }
    let excess = run - 1 - 3;
    let extra = excess.max(4).ilog2() as usize - 2;
    (
        1,
        Some((
            257 + 4 * extra + (excess >> extra),
            Codeword { bits: (excess % (1 << extra)) as u64, len: extra as u32 },
        )),
    )
}

/// Writes the header of a block with its own codes, of which one distance code is used.
fn write_header(symbols: &[Codeword], bits: &mut Bits) {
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
    let Tokens { runs, literals, .. } = Isa::preferred().run(Tokenize(data));
    let run_counts = histogram(&runs);
    let literal_counts = histogram(&literals);
    let mut frequencies = [0; 286];
    frequencies[1..256].copy_from_slice(&literal_counts[1..]);
    frequencies[END_OF_BLOCK] = 1;
    let used_runs = || (0..=usize::from(REPEAT)).filter(|&run| run_counts[run] > 0).map(|run| (run, spell(run)));
    for (run, (zeros, matched)) in used_runs() {
        frequencies[0] += zeros as u32 * run_counts[run];
        matched.inspect(|&(symbol, _)| frequencies[symbol] += run_counts[run]);
    }
    let symbols = codes(&frequencies, LONGEST_CODE);
    let mut literal_codes = [Codeword::default(); 256];
    literal_codes[1..].copy_from_slice(&symbols[1..256]);
    let mut run_codes = [Codeword::default(); 256];
    for (run, (zeros, matched)) in used_runs() {
        let code = (0..zeros).fold(Codeword::default(), |code, _| code.then(symbols[0]));
        let distance = Codeword { bits: 0, len: 1 };
        run_codes[run] = matched.map_or(code, |(symbol, extra)| code.then(symbols[symbol]).then(extra).then(distance));
    }

    let length = |counts: &[u32], codes: &[Codeword]| -> usize {
        counts.iter().zip(codes).map(|(&count, code)| count as usize * code.len as usize).sum()
    };
    let most_bytes = (length(&run_counts, &run_codes) + length(&literal_counts, &literal_codes)) / 8;
    let mut bits = Bits::after(std::mem::take(out));
    write_header(&symbols, &mut bits);
    widened(
        #[inline(always)]
        || {
            bits.write_up_to(
                most_bytes,
                #[inline(always)]
                |writer| {
                    let code =
                        |run: u8, literal: u8| run_codes[usize::from(run)].then(literal_codes[usize::from(literal)]);
                    for (runs, literals) in runs.as_chunks::<2>().0.iter().zip(literals.as_chunks::<2>().0) {
                        writer.put_both(code(runs[0], literals[0]), code(runs[1], literals[1]));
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
        fn zlib_reads_it_back(runs in prop::collection::vec((prop_oneof![0..8usize, 250..270usize, 505..525usize, 0..1200usize], any::<u8>()), 0..400), tail in 0..600usize) {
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
