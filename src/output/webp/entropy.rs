//! WebP's coding of pixels: five prefix codes, and then each pixel as a literal or as part of a run that repeats the one before.

use crate::output::huffman::{Bits, CodeLengths, Codeword, codes};

/// Red, green, blue and alpha.
pub(super) type Rgba = [u8; 4];

const GREEN: usize = 1;
/// In the order in which they are written.
const CHANNELS: [usize; 4] = [GREEN, 0, 2, 3];
/// Green's code also has the lengths of runs, after its literals.
const LITERALS: usize = 256;
const GREEN_SYMBOLS: usize = LITERALS + 24;
/// The distance's symbol for the pixel to the left.
const TO_THE_LEFT: usize = 1;
const LONGEST_RUN: usize = 4096;
/// A shorter one takes fewer bits as literals.
const SHORTEST_RUN: usize = 2;
/// So that a pixel fits in one write.
const LONGEST_CODE: u8 = 14;

pub(in crate::output) struct Coded {
    pub codes: Bits,
    pub pixels: Bits,
}

/// A literal, and how often it is repeated after that.
struct Token {
    pixel: Rgba,
    repeats: u16,
}

fn tokenize(pixels: &[Rgba]) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(pixels.len() / 2);
    let mut rest = pixels;
    while let Some((&pixel, after)) = rest.split_first() {
        let same = after.iter().take(LONGEST_RUN).take_while(|&&next| next == pixel).count();
        let repeats = if same < SHORTEST_RUN { 0 } else { same };
        tokens.push(Token { pixel, repeats: repeats as u16 });
        rest = &after[repeats..];
    }
    tokens
}

/// The symbol for a run of this `length`, and its extra bits. The symbol tells the two highest bits of `length` − 1.
#[inline(always)]
fn spell(length: u16) -> (usize, Codeword) {
    let excess = usize::from(length) - 1;
    let extra = excess.max(2).ilog2() as usize - 1;
    (LITERALS + 2 * extra + (excess >> extra), Codeword { bits: (excess % (1 << extra)) as u64, len: extra as u32 })
}

/// Writes a code with only this `symbol`, which then takes no bits.
fn write_lone_symbol(symbol: usize, bits: &mut Bits) {
    // A simple code, of one symbol, that is given in eight bits.
    bits.number(0b101, 3);
    bits.number(symbol, 8);
}

/// Writes the code for symbols of these `frequencies`, and returns it.
fn write_code(frequencies: &[u32], bits: &mut Bits) -> Vec<Codeword> {
    const ORDER: [usize; 19] = [17, 18, 0, 1, 2, 3, 4, 5, 16, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    let used: Vec<_> = (0..frequencies.len()).filter(|&symbol| frequencies[symbol] > 0).collect();
    if let [symbol] = used[..] {
        write_lone_symbol(symbol, bits);
        return vec![Codeword::default(); frequencies.len()];
    }
    let symbols = codes(frequencies, LONGEST_CODE);
    let lengths = CodeLengths::new(symbols.iter().map(|code| code.len as usize));
    // It is no simple code.
    bits.number(0, 1);
    lengths.write_own_code(ORDER, bits);
    // Every symbol's length follows.
    bits.number(0, 1);
    lengths.write(bits);
    symbols
}

impl Coded {
    pub fn of(pixels: &[Rgba]) -> Self {
        let tokens = tokenize(pixels);
        let mut frequencies = [[0; GREEN_SYMBOLS]; 4];
        for &Token { pixel, repeats } in &tokens {
            for channel in CHANNELS {
                frequencies[channel][usize::from(pixel[channel])] += 1;
            }
            if repeats > 0 {
                frequencies[GREEN][spell(repeats).0] += 1;
            }
        }
        let mut codes = Bits::default();
        let mut tables = [[Codeword::default(); GREEN_SYMBOLS]; 4];
        for channel in CHANNELS {
            let symbols = if channel == GREEN { GREEN_SYMBOLS } else { LITERALS };
            tables[channel][..symbols].copy_from_slice(&write_code(&frequencies[channel][..symbols], &mut codes));
        }
        write_lone_symbol(TO_THE_LEFT, &mut codes);

        let mut bits = Bits::default();
        // A literal takes at most seven bytes, and a run three.
        bits.write_up_to(10 * tokens.len(), |writer| {
            for &Token { pixel, repeats } in &tokens {
                let of_channel = |channel: usize| tables[channel][usize::from(pixel[channel])];
                writer.put(CHANNELS.map(of_channel).into_iter().fold(Codeword::default(), Codeword::then));
                if repeats > 0 {
                    let (symbol, extra) = spell(repeats);
                    writer.put(tables[GREEN][symbol].then(extra));
                }
            }
        });
        bits.shrink();
        Self { codes, pixels: bits }
    }
}
