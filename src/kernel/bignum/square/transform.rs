//! The square of a long complex number, by one fast Fourier transform and its inverse.
//!
//! The digits of x and y are the real and imaginary parts of one polynomial in t. Its square has under 2h
//! coefficients, so it is known from its remainders modulo t^h − 1 and t^h + 1, which are the two *halves* here, and its
//! first h coefficients are the mean of those. Each stage splits a remainder modulo t^m − w^R into the R remainders
//! modulo t^(m/R) − w·ζ^k, for the R-th roots of unity ζ^k, until they are single numbers. Those are squared, and
//! the stages undone.
//!
//! A general transform, such as `rustfft`'s, must put its output in order and cannot know that half its input is
//! zeros. Here nothing is ever reordered, a block is finished while it is in the cache, and real and imaginary parts
//! have vectors of their own, so only the last stage moves anything between lanes.
//!
//! # The error
//!
//! With n digits of at most D in each part, and N = 2h, a coefficient is off by less than 2n·D²·(13·log₂N + 3)·2⁻⁵³
//! (C. Percival, *Rapid multiplication modulo the sum and difference of highly composite numbers*, 2003, for radix 2
//! and twiddles within 2⁻⁵³). That is for digits that all pull one way. Those of an orbit are as good as random, and
//! then the error is about √n·D²·√(log₂N)·2⁻⁵⁴. Digits are as long as keeps that near 1/32, which makes them a quarter
//! longer than the bound would. So every square is watched: if a coefficient is further than [`TRUSTED`] from a
//! whole number, or too large for that to show, the square is not used. To be wrong unseen, one would have to be
//! off by ¾ while all the others were within ¼, though each is a sum over the same errors.

use fearless_simd::prelude::*;

use super::digits::Digits;
use super::plan::{Stage, TransformPlan};
use super::{ROUNDER, butterfly};
use crate::kernel::lanes::{Complexes, Reals, splat, width};
use crate::number::Complex;
use crate::system::simd::with_simd;

/// How far from a whole number a coefficient may come out.
const TRUSTED: f64 = 0.25;
/// A block of up to this many bytes stays in the first cache, with its twiddles, through all its stages.
const CACHED_BYTES: usize = 12 << 10;

/// Writes the first half of the coefficients of the square of `z` to `square`, and returns whether they can be trusted.
#[inline(always)]
pub(super) fn square<S: Simd>(
    simd: S,
    plan: &TransformPlan<S>,
    buffer: &mut Vec<Complexes<S>>,
    z: &Digits,
    square: &mut Digits,
) -> bool {
    let vectors = 2 * plan.half_len / width::<S>();
    buffer.resize(buffer.len().max(vectors), Complexes::zero(simd));
    let buffer = &mut buffer[..vectors];
    let stage = &plan.stages[0];
    match stage.radix {
        3 => square_in_parts::<S, 3>(simd, plan, buffer, z, square),
        4 => square_in_parts::<S, 4>(simd, plan, buffer, z, square),
        _ => square_in_parts::<S, 5>(simd, plan, buffer, z, square),
    }
}

/// The same where the first stage has radix `R`. Both halves start as the digits themselves and end in one sum, so
/// that stage and its inverse are taken for both at once. The first half is modulo t^h − 1, and needs no twiddles.
#[inline(always)]
fn square_in_parts<S: Simd, const R: usize>(
    simd: S,
    plan: &TransformPlan<S>,
    buffer: &mut [Complexes<S>],
    z: &Digits,
    square: &mut Digits,
) -> bool {
    let part_len = buffer.len() / (2 * R);
    let twiddles = broadcast::<S, R>(simd, &plan.stages[0].twiddles[R - 1..]);
    let (first_half, second_half) = buffer.split_at_mut(R * part_len);
    for at in 0..part_len {
        let mut parts = [Complexes::zero(simd); R];
        for (j, part) in parts.iter_mut().enumerate() {
            *part = z.load(simd, j * part_len + at);
        }
        scatter(split(parts, &twiddles), second_half, at, part_len);
        butterfly::transform(&mut parts);
        scatter(parts, first_half, at, part_len);
    }

    square_blocks(simd, plan, 1, buffer, 0);

    // Each stage and its inverse multiply by the radix, and the mean of the halves divides by two.
    let scale = 1.0 / (2 * plan.half_len) as f64;
    let mut worst = splat(simd, 0.0);
    let mut largest = splat(simd, 0.0);
    let (first_half, second_half) = buffer.split_at(R * part_len);
    for at in 0..part_len {
        let second = join(gather(second_half, at, part_len), &twiddles);
        let mut first = gather::<S, R>(first_half, at, part_len);
        butterfly::transform(&mut first);
        for j in 0..R {
            let Complexes { re, im } = first[(R - j) % R] + second[j];
            let whole =
                Complexes::<S> { re: re.mul_add(scale, ROUNDER) - ROUNDER, im: im.mul_add(scale, ROUNDER) - ROUNDER };
            worst = worst.max(re.mul_sub(scale, whole.re).abs().max(im.mul_sub(scale, whole.im).abs()));
            largest = largest.max(whole.re.abs().max(whole.im.abs()));
            square.store(j * part_len + at, whole);
        }
    }
    // From 2⁵⁰ on, f64 has no room for a fraction under ¼.
    (worst.simd_le(TRUSTED) & largest.simd_lt((1u64 << 50) as f64)).all_true()
}

/// Squares the remainders in `blocks`, which are those before stage `level`, from vector `start` of the transform.
fn square_blocks<S: Simd>(simd: S, plan: &TransformPlan<S>, level: usize, blocks: &mut [Complexes<S>], start: usize) {
    let stages = &plan.stages[level..];
    // Blocks that are too many for the cache are finished one by one, if each is whole squares of vectors.
    let too_large = |stage: &&Stage| size_of_val(blocks) > CACHED_BYTES && stage.block_len.is_multiple_of(width::<S>());
    if let Some(stage) = stages.first().filter(too_large) {
        for (index, block) in blocks.chunks_exact_mut(stage.block_len).enumerate() {
            let start = start + index * stage.block_len;
            run_stage::<S, true>(simd, stage, block, start);
            square_blocks(simd, plan, level + 1, block, start);
            run_stage::<S, false>(simd, stage, block, start);
        }
        return;
    }
    stages.iter().for_each(|stage| run_stage::<S, true>(simd, stage, blocks, start));
    with_simd!(simd, {
        match const { width::<S>() } {
            8 => square_vectors::<S, 8>(plan, blocks, start),
            4 => square_vectors::<S, 4>(plan, blocks, start),
            _ => square_vectors::<S, 2>(plan, blocks, start),
        }
    });
    stages.iter().rev().for_each(|stage| run_stage::<S, false>(simd, stage, blocks, start));
}

/// Splits each of `blocks` if `FORWARD`, and else joins each again.
fn run_stage<S: Simd, const FORWARD: bool>(simd: S, stage: &Stage, blocks: &mut [Complexes<S>], start: usize) {
    with_simd!(simd, {
        match stage.radix {
            2 => butterflies::<S, 2, FORWARD>(simd, stage, blocks, start),
            3 => butterflies::<S, 3, FORWARD>(simd, stage, blocks, start),
            4 => butterflies::<S, 4, FORWARD>(simd, stage, blocks, start),
            _ => butterflies::<S, 5, FORWARD>(simd, stage, blocks, start),
        }
    })
}

#[inline(always)]
fn butterflies<S: Simd, const R: usize, const FORWARD: bool>(
    simd: S,
    stage: &Stage,
    mut blocks: &mut [Complexes<S>],
    start: usize,
) {
    let part_len = stage.block_len / R;
    let first_block = if start == 0 { 0 } else { start / stage.block_len };
    for powers in stage.twiddles[first_block * (R - 1)..].chunks_exact(R - 1) {
        let Some((block, rest)) = std::mem::take(&mut blocks).split_at_mut_checked(R * part_len) else { break };
        blocks = rest;
        let twiddles = broadcast::<S, R>(simd, powers);
        for at in 0..part_len {
            let values = gather(block, at, part_len);
            scatter(if FORWARD { split(values, &twiddles) } else { join(values, &twiddles) }, block, at, part_len);
        }
    }
}

/// w^j in every lane, at each j from 1.
#[inline(always)]
fn broadcast<S: Simd, const R: usize>(simd: S, powers: &[Complex]) -> [Complexes<S>; R] {
    let mut twiddles = [Complexes::zero(simd); R];
    for j in 1..R {
        twiddles[j] = Complexes::splat(simd, powers[j - 1]);
    }
    twiddles
}

/// Vector `at` of each part of `block`.
#[inline(always)]
fn gather<S: Simd, const R: usize>(block: &[Complexes<S>], at: usize, part_len: usize) -> [Complexes<S>; R] {
    let mut values = [block[at]; R];
    for j in 1..R {
        values[j] = block[j * part_len + at];
    }
    values
}

#[inline(always)]
fn scatter<S: Simd, const R: usize>(values: [Complexes<S>; R], block: &mut [Complexes<S>], at: usize, part_len: usize) {
    for j in 0..R {
        block[j * part_len + at] = values[j];
    }
}

/// Remainder k is Σ part[j]·(w·ζ^k)^j. `twiddles` has w^j at each j from 1.
#[inline(always)]
fn split<S: Simd, const R: usize>(mut parts: [Complexes<S>; R], twiddles: &[Complexes<S>; R]) -> [Complexes<S>; R] {
    for j in 1..R {
        parts[j] = parts[j] * twiddles[j];
    }
    butterfly::transform(&mut parts);
    parts
}

/// The inverse, times R: part j is w^(−j)·Σ remainder[k]·ζ^(−jk).
#[inline(always)]
fn join<S: Simd, const R: usize>(mut remainders: [Complexes<S>; R], twiddles: &[Complexes<S>; R]) -> [Complexes<S>; R] {
    butterfly::transform(&mut remainders);
    let mut parts = remainders;
    for j in 1..R {
        parts[j] = remainders[R - j].times_conjugate(twiddles[j]);
    }
    parts
}

/// The last stage, the squares, and that stage's inverse, for blocks of one vector of `LANES`. They are taken a square
/// of `LANES` at a time and transposed, so that each block has a lane.
#[inline(always)]
fn square_vectors<S: Simd, const LANES: usize>(plan: &TransformPlan<S>, vectors: &mut [Complexes<S>], start: usize) {
    for (index, square) in vectors.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let powers = &plan.last_twiddles[(start / LANES + index) * (LANES - 1)..][..LANES - 1];
        let mut twiddles = [powers[0]; LANES];
        twiddles[1..].copy_from_slice(powers);
        let mut values = split(transposed(*square), &twiddles);
        for value in &mut values {
            let Complexes { re, im } = *value;
            *value = Complexes { re: re.mul_sub(re, im * im), im: (re + re) * im };
        }
        *square = transposed(join(values, &twiddles));
    }
}

/// Interleaving the first half of the rows with the second, once for each bit of `LANES`, exchanges rows and lanes.
#[inline(always)]
fn transposed<S: Simd, const LANES: usize>(mut rows: [Complexes<S>; LANES]) -> [Complexes<S>; LANES] {
    for _ in 0..LANES.ilog2() {
        let before = rows;
        for k in 0..LANES / 2 {
            let upper = before[k];
            let lower = before[k + LANES / 2];
            (rows[2 * k].re, rows[2 * k + 1].re) = Reals::<S>::interleave(upper.re, lower.re);
            (rows[2 * k].im, rows[2 * k + 1].im) = Reals::<S>::interleave(upper.im, lower.im);
        }
    }
    rows
}
