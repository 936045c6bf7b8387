//! The stages and the twiddle factors of a [transform](super::transform) of one length.

use std::f64::consts::FRAC_PI_2;

use fearless_simd::prelude::*;

use crate::kernel::lanes::{Complexes, Reals, width};
use crate::number::Complex;

/// The two halves of a transform together fill whole squares of the widest vectors: 8 of 8 lanes.
const LEAST_HALF: usize = 32;
/// What a length may have beside a power of two. With these the next length is at most a fifth away, from 160 on.
const ODD_FACTORS: [&[usize]; 5] = [&[], &[3], &[5], &[3, 3], &[5, 3]];

/// The least length of a half that holds `digits` digits.
pub(super) fn half_len_for(digits: usize) -> usize {
    let length_with = |factors: &&[usize]| {
        let least = LEAST_HALF * factors.iter().product::<usize>();
        least * digits.div_ceil(least).next_power_of_two()
    };
    ODD_FACTORS.iter().map(length_with).min().unwrap_or(LEAST_HALF)
}

/// One splitting of every block into `radix` blocks.
pub(super) struct Stage {
    pub radix: usize,
    /// The vectors in a block before it.
    pub block_len: usize,
    /// For each block in turn: w, w², … up to the power `radix` − 1.
    pub twiddles: Vec<Complex>,
}

pub(super) struct TransformPlan<S: Simd> {
    /// The digits in a half.
    pub half_len: usize,
    /// They end at blocks of one vector.
    pub stages: Vec<Stage>,
    /// For each square of vectors in turn: w, w², … up to the lanes less one, with a lane for each vector.
    pub last_twiddles: Vec<Complexes<S>>,
}

impl<S: Simd> TransformPlan<S> {
    pub fn new(simd: S, half_len: usize) -> Self {
        let lanes = width::<S>();
        let len = 2 * half_len;
        // With ω = e^(2πi/len), a block of m coefficients is the remainder modulo t^m − ω^(a·m), and this is its a.
        let mut roots = vec![0, 1];
        let mut coefficients = half_len;
        let mut stages = vec![];
        while coefficients > lanes {
            let block_len = coefficients / lanes;
            let radix = [5, 3, 4].into_iter().find(|radix| block_len.is_multiple_of(*radix)).unwrap_or(2);
            let part = coefficients / radix;
            let powers = |&root: &usize| (1..radix).map(move |power| root_of_unity(root * part * power, len));
            stages.push(Stage { radix, block_len, twiddles: roots.iter().flat_map(powers).collect() });
            let children = |&root: &usize| (0..radix).map(move |child| root + child * len / coefficients);
            roots = roots.iter().flat_map(children).collect();
            coefficients = part;
        }
        let mut last_twiddles = vec![];
        for square in roots.chunks(lanes) {
            for power in 1..lanes {
                let twiddles: Vec<_> = square.iter().map(|root| root_of_unity(root * power, len)).collect();
                let re = Reals::<S>::from_fn(simd, |lane| twiddles[lane].re);
                let im = Reals::<S>::from_fn(simd, |lane| twiddles[lane].im);
                last_twiddles.push(Complexes { re, im });
            }
        }
        Self { half_len, stages, last_twiddles }
    }
}

/// e^(2πi·`power`/`order`), within about 2⁻⁵³: the nearest quarter turn is taken exactly, which leaves a small angle.
fn root_of_unity(power: usize, order: usize) -> Complex {
    let quarters = (4 * power + order / 2) / order;
    let rest = (4 * power) as f64 - (quarters * order) as f64;
    Complex::from_polar(1.0, rest / order as f64 * FRAC_PI_2) * Complex::I.powu(quarters as u32 % 4)
}
