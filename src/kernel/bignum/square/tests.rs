//! Every method, length and instruction set against `dashu`.

use dashu_int::ops::{Abs, BitTest, UnsignedAbs};
use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// A number of this many bits after the point, under `size` in magnitude, made of `bytes` repeated.
fn number(bytes: &[u8], bits: usize, size: f64) -> Decimal {
    let bytes: Vec<_> = bytes.iter().copied().cycle().take(bits.div_ceil(8)).collect();
    let fraction =
        Decimal::from_fixed(&dashu_int::UBig::from_le_bytes(&bytes).into(), 8 * bytes.len(), bits as i64 / 3);
    &fraction * &Decimal::from_f64(size)
}

fn random_bytes(seed: u64, len: usize) -> Vec<u8> {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(seed), next).skip(1).map(|state| (state >> 56) as u8).take(len).collect()
}

/// Takes a step of `orbit`, and requires z and the margin to be those of exact arithmetic, to `bits` bits.
#[track_caller]
fn check_step(orbit: &mut SquareOrbit, c: &Point, bailout: &Bailout, bits: usize) {
    /// What the reference orbit allows for: 2¹⁰ units of the last bit.
    const ERROR_BITS: usize = 10;
    const EXTRA_BITS: usize = 300;
    let scale = bits + EXTRA_BITS;
    orbit.resize_for(bits);
    let [x, y] = orbit.exact(scale);
    let margin = orbit.step_with_margin(bits);
    let xx = &x * &x;
    let yy = &y * &y;
    let expected = [((&xx - &yy) >> scale) + c.re.to_fixed(scale), ((x * y) >> (scale - 1)) + c.im.to_fixed(scale)];
    let to_wide = |fixed: IBig| Decimal::new(fixed, 0).to_wide() * Wide::new(1.0, -(scale as i64));
    let rounded = WideComplex::from_parts(to_wide(expected[0].clone()), to_wide(expected[1].clone()));
    for (found, expected) in orbit.exact(scale).into_iter().zip(expected) {
        let error_bits = (found - expected).unsigned_abs().bit_len();
        assert!(error_bits <= EXTRA_BITS + ERROR_BITS, "{} bits off at {bits}", error_bits - EXTRA_BITS);
    }
    let noise = (ERROR_BITS + 2) as f64 - bits as f64;
    let off = (orbit.value() + rounded * Wide::from(-1.0)).abs();
    assert!(off.log2() <= noise.max(rounded.abs().log2() - 50.0), "the value at {bits}");
    let exact_margin = to_wide(bailout.squared.to_fixed(scale) - ((xx + yy) >> scale));
    assert!((margin + exact_margin * -1.0).log2() <= noise.max(exact_margin.log2() - 36.0), "the margin at {bits}");
}

proptest! {
    #![proptest_config(seeded(120))]

    /// Precision wanders up and down, so that lengths and methods change on the way.
    #[test]
    fn every_step_is_that_of_exact_arithmetic(
        bits in prop_oneof![4 => 40..3000usize, 4 => 3000..16_000usize, 1 => 16_000..90_000usize],
        shares in prop::collection::vec(0.05..1.0f64, 6),
        seed: u64,
        radius in prop::sample::select(&[2.0, 2.0, 64.0, 1e4, 1e9, 1e60][..]),
        sizes in [-1.0..1.0f64, -1.0..1.0f64, -1.0..1.0f64, -1.0..1.0f64],
    ) {
        let part = |k: usize, size: f64| number(&random_bytes(seed ^ k as u64, bits / 8 + 1), bits, sizes[k] * size);
        let c = Point { re: part(0, 1.0), im: part(1, 1.0) };
        let start = Point { re: part(2, radius), im: part(3, radius) };
        let bailout = Bailout::new(radius);
        let mut ends = vec![];
        for isa in Isa::available() {
            let mut orbit = SquareOrbit::with_isa(isa, &start, Some(&c), &bailout, bits);
            for share in [1.0].iter().chain(&shares) {
                check_step(&mut orbit, &c, &bailout, (bits as f64 * share) as usize);
                if orbit.value().abs().to_f64() > ceiling(&c, radius) {
                    break;
                }
            }
            ends.extend(isa.has_fused_multiply_add().then(|| orbit.exact(bits + 100)));
        }
        prop_assert!(ends.windows(2).all(|pair| pair[0] == pair[1]));
    }
}

/// Digits that are all as large as they can be, in patterns that make their products pull one way.
#[test]
fn the_worst_digits_are_squared_rightly() {
    let c = Point::default();
    let bailout = Bailout::new(2.0);
    let patterns: [fn(usize) -> [f64; 2]; 4] =
        [|_| [1.0, 1.0], |_| [1.0, -1.0], |_| [-1.0, 0.0], |j| [[1.0, 1.0], [-1.0, -1.0]][j % 2]];
    for isa in Isa::available() {
        for bits in [100, 2000, MOST_SCHOOLBOOK_BITS, MOST_SCHOOLBOOK_BITS + 1, 28_000] {
            for pattern in patterns {
                let mut orbit = SquareOrbit::with_isa(isa, &c, None, &bailout, bits);
                let largest = orbit.form.format.base() / 2.0 + 512.0;
                for (part, row) in orbit.form.z.rows_mut().into_iter().enumerate() {
                    (1..orbit.len).for_each(|j| row[j] = largest * pattern(j)[part]);
                }
                check_step(&mut orbit, &c, &bailout, bits);
            }
        }
    }
}

/// Digits as long as each length has them, and as good as random, pass the watch.
#[test]
fn a_transform_of_any_length_trusts_ordinary_digits() {
    let bailout = Bailout::new(2.0);
    let lengths = (64..1300).step_by(32).map(|digits| 22 * digits).chain([28_000, 350_000, 1_000_000]);
    for bits in lengths {
        let mut orbit = SquareOrbit::of(&Point::default(), None, &bailout, bits);
        let scale = orbit.form.format.fraction_bits(orbit.len);
        let part = |seed| IBig::from(dashu_int::UBig::from_le_bytes(&random_bytes(seed, scale / 8)));
        orbit.form.set([part(1), -part(2)], orbit.len);
        let [x, y] = orbit.exact(scale);
        let SquaringForm { stepper, z, c, .. } = &mut orbit.form;
        assert!(stepper.step(z, c, orbit.len), "{bits}");
        let error = (&orbit.exact(scale)[1] - ((x * y) >> (scale - 1))).abs();
        assert!(error < IBig::ONE << (scale - bits + 10), "{bits}");
    }
}

#[test]
fn a_margin_survives_the_cancelling_of_its_terms() {
    let c = Point::default();
    let bailout = Bailout::new(2.0);
    for depth in [20, 300, 4000] {
        let start = format!("1.2,1.6{}3", "0".repeat(depth)).parse().unwrap();
        let bits = 4 * depth + 100;
        let margin = SquareOrbit::of(&start, Some(&c), &bailout, bits).step_with_margin(bits);
        // 4 − 1.2² − (1.6 + e)² is about −3.2·e.
        assert!(margin.mantissa < 0.0 && (margin.log10() - (9.6f64.log10() - depth as f64 - 2.0)).abs() < 1e-9);
    }
}
