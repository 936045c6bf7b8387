use proptest::prelude::*;

use super::*;
use crate::number::{Complex, Decimal, WideComplex};
use crate::testing::seeded;

fn big(z: Complex, bits: usize) -> BigComplex {
    BigComplex::from_wide(z.into(), bits)
}

#[test]
fn published_constants_have_their_digits() {
    let one = BigReal::whole(1, 256);
    let two = BigComplex::whole(2, 256);
    for (value, digits) in [
        (BigComplex::pi(256), "3.141592653589793238462643383279502884197169399375105820974945"),
        (one.exp(), "2.718281828459045235360287471352662497757247093699959574966968"),
        (two.log().re, "0.693147180559945309417232121458176568075500134360255254120680"),
        (two.sqrt().re, "1.414213562373095048801688724209698078569671875376948073176680"),
        (one.sin_cos().0, "0.841470984807896506652502321630298999622563060798371065672752"),
    ] {
        assert_eq!(value.to_decimal(60), digits.parse::<Decimal>().unwrap());
    }
}

#[test]
fn a_tiny_argument_keeps_its_digits_and_the_cut_belongs_to_the_upper_side() {
    let tiny = WideComplex::new(Complex::new(1.0, 0.5), -5000);
    assert_eq!(BigComplex::from_wide(tiny, 128).sin_cos().0.to_wide(), tiny);
    let beside = |im: &str| BigComplex::from_point(&format!("-4,{im}").parse().unwrap(), 128);
    for (im, sign) in [("0", 1.0), ("1e-2000", 1.0), ("-1e-2000", -1.0)] {
        assert_eq!(beside(im).log().im.to_wide().to_f64(), sign * std::f64::consts::PI);
        assert_eq!(beside(im).sqrt().im.to_wide().to_f64(), sign * 2.0);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_functions_agree_with_f64_and_keep_their_identities(re in -30.0..30.0, im in -30.0..30.0, bits in 64..3000usize) {
        let z = Complex::new(re, im);
        let exact = big(z, bits);
        let (sin, cos) = exact.sin_cos();
        let all = [(exact.exp(), z.exp()), (exact.log(), z.ln()), (exact.sqrt(), z.sqrt()), (exact.recip(), z.inv())];
        for (value, rounded) in all.into_iter().chain([(sin.clone(), z.sin()), (cos.clone(), z.cos())]) {
            prop_assert!((value.to_wide().to_complex() / rounded - 1.0).norm() < 1e-13);
        }
        let is_same = |one: &BigComplex, other: &BigComplex| (one - other).magnitude() < one.magnitude() + 12 - bits as i64;
        prop_assert!(is_same(&exact.log().exp(), &exact));
        prop_assert!(is_same(&(&exact.sqrt() * &exact.sqrt()), &exact));
        prop_assert!(is_same(&(&exact.tan().unwrap() * &cos), &sin));
        prop_assert!(is_same(&(&exact + &exact).sin_cos().0, &(&(&sin + &sin) * &cos)));
        prop_assert!(is_same(&exact.with_bits(2 * bits).exp(), &exact.exp()));
    }
}
