//! Frames are drawn in *strips* of eight rows, with a row in each lane of a vector. Filtering along a row is then plain
//! arithmetic on whole vectors, and red, green and blue are apart, as the conversion to Y′CbCr wants them.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8};

pub(in crate::video) const LANES: usize = 8;
pub(in crate::video) type RowLanes = [f32; LANES];
/// One column of a strip: red, green and blue, in linear light.
pub(in crate::video) type StripColumn = [RowLanes; 3];

#[inline(always)]
pub(in crate::video) fn load<S: Simd>(simd: S, lanes: &RowLanes) -> f32x8<S> {
    f32x8::load_array_ref(simd, lanes)
}

/// Exchanges the rows and the columns of a square. The lanes may hold any bits.
#[inline(always)]
pub(in crate::video) fn transposed<S: Simd>(simd: S, rows: [f32x8<S>; LANES]) -> [f32x8<S>; LANES] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let mut square = [[0.0; LANES]; LANES];
        (0..LANES).for_each(|row| square[row] = rows[row].to_array());
        let [a, b, c, d, e, f, g, h] = with_avx2(avx2, square);
        let vector = |lanes| f32x8::load_array(simd, lanes);
        return [vector(a), vector(b), vector(c), vector(d), vector(e), vector(f), vector(g), vector(h)];
    }
    let mut columns = [f32x8::splat(simd, 0.0); LANES];
    let [a, b, c, d, e, f, g, h] = rows;
    let upper = [
        quarter([a.split().0, b.split().0, c.split().0, d.split().0]),
        quarter([a.split().1, b.split().1, c.split().1, d.split().1]),
    ];
    let lower = [
        quarter([e.split().0, f.split().0, g.split().0, h.split().0]),
        quarter([e.split().1, f.split().1, g.split().1, h.split().1]),
    ];
    for (index, column) in columns.iter_mut().enumerate() {
        *column = upper[index / 4][index % 4].combine(lower[index / 4][index % 4]);
    }
    columns
}

#[inline(always)]
fn quarter<S: Simd>([a, b, c, d]: [f32x4<S>; 4]) -> [f32x4<S>; 4] {
    let (first_even, last_even) = a.interleave(c);
    let (first_odd, last_odd) = b.interleave(d);
    let (first, second) = first_even.interleave(first_odd);
    let (third, fourth) = last_even.interleave(last_odd);
    [first, second, third, fourth]
}

// AVX2 shuffles within the halves of a vector, so it does two quarters at once. The portable operations cannot say that.
#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn with_avx2(avx2: Avx2, square: [RowLanes; LANES]) -> [RowLanes; LANES] {
        use std::arch::x86_64::*;
        let row = |index: usize| __m256::from(f32x8::load_array(avx2, square[index]));
        let quarters = |[a, b, c, d]: [__m256; 4]| {
            let [first_even, last_even] = [_mm256_unpacklo_ps(a, c), _mm256_unpackhi_ps(a, c)];
            let [first_odd, last_odd] = [_mm256_unpacklo_ps(b, d), _mm256_unpackhi_ps(b, d)];
            [
                _mm256_unpacklo_ps(first_even, first_odd),
                _mm256_unpackhi_ps(first_even, first_odd),
                _mm256_unpacklo_ps(last_even, last_odd),
                _mm256_unpackhi_ps(last_even, last_odd),
            ]
        };
        let upper = quarters([row(0), row(1), row(2), row(3)]);
        let lower = quarters([row(4), row(5), row(6), row(7)]);
        let mut columns = [[0.0; LANES]; LANES];
        for index in 0..4 {
            let left = _mm256_permute2f128_ps::<0x20>(upper[index], lower[index]);
            let right = _mm256_permute2f128_ps::<0x31>(upper[index], lower[index]);
            columns[index] = f32x8::simd_from(avx2, left).to_array();
            columns[index + 4] = f32x8::simd_from(avx2, right).to_array();
        }
        columns
    }
);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::simd::{Isa, Task};

    #[test]
    fn a_square_is_transposed_with_any_instructions() {
        struct Transposing;
        impl Task for Transposing {
            type Output = [RowLanes; LANES];
            fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> Self::Output {
                let rows = std::array::from_fn(|row| f32x8::from_fn(simd, |column| (10 * row + column) as f32));
                transposed(simd, rows).map(f32x8::to_array)
            }
        }
        let expected: [RowLanes; LANES] =
            std::array::from_fn(|column| std::array::from_fn(|row| (10 * row + column) as f32));
        Isa::available().into_iter().for_each(|isa| assert_eq!(isa.run(Transposing), expected));
    }
}
