use super::*;
use crate::number::Complex;

fn steps(text: &str) -> Vec<Expression> {
    Monomial::new(text, 2).unwrap().steps().iter().map(|step| step.expression.clone()).collect()
}

#[test]
fn a_rotation_has_single_precision() {
    let turned = "(0.999847710132598876953125-0.01745240576565265655517578125i)*z^2 + c";
    assert_eq!(opcodes::read("sqr rot{-1} add").unwrap(), steps(turned));
    for degrees in ["-1", "0.001", "33.3", "90", "180", "270", "-179.5"] {
        let step = opcodes::read(&format!("sqr rot{{{degrees}}} add")).unwrap();
        assert_eq!(opcodes::read(&opcodes::write(&step[0]).unwrap()).unwrap(), step);
    }
}

#[test]
fn opcodes_share_their_one_spare_value() {
    for (text, words) in [
        ("absre(z^7) + c", "store sqr mul sqr mul absx add"),
        ("absre(z)*z^2 + c", "store absx mul mul add"),
        ("z^2*abs(z^2) + c", "store sqr absx absy mul mul add"),
        ("abs(absre(z)^3)^3 + c", "absx store sqr mul absx absy store sqr mul add"),
    ] {
        assert_eq!(opcodes::write(&steps(text)[0]), Ok(words.into()));
    }
    assert!(opcodes::read(&"sqr ".repeat(7)).unwrap_err().to_string().contains("degree"));
}

/// Against the polynomials in x and y that the types are known by.
#[test]
fn the_quadratic_types_have_their_polynomials() {
    for (x, y) in [(0.3f64, 0.8f64), (-0.9, 0.2), (-0.4, -0.7), (0.6, -0.1)] {
        let re = x * x - y * y;
        let im = 2.0 * x * y;
        let all = [
            (re, im),
            (re, im.abs()),
            (re.abs(), im.abs()),
            (re.abs(), im),
            (re, -im),
            (re.abs(), -im),
            (re, -2.0 * x.abs() * y),
            (re, -2.0 * x * y.abs()),
            (re.abs(), -2.0 * x.abs() * y),
            (re.abs(), -2.0 * x * y.abs()),
        ];
        for (number, (re, im)) in (0..).zip(all) {
            let step = kalles_types::read(number, 2).unwrap();
            assert_eq!(kalles_types::write(&step), Some(number));
            let found = Monomial::of_steps(&[step]).unwrap().step(0).next(Complex::new(x, y), Complex::ZERO);
            assert!((found - Complex::new(re, im)).norm() < 1e-15, "type {number}");
        }
    }
}

#[test]
fn a_lead_in_is_taken_only_where_it_changes_nothing() {
    let stanza = |repeats: u32, power: u32| format!("/{repeats}|0,0,0,0,{power},1,0;0,0,0,0,0,0,0;0");
    let text = |first_repeats| format!("1{}{}{}", stanza(first_repeats, 5), stanza(2, 2), stanza(1, 3));
    let hybrid = |first_repeats| kalles_hybrid::Hybrid::read(&text(first_repeats)).unwrap();
    assert_eq!(hybrid(1).monomials().unwrap(), Some(steps("z^3+c; z^2+c; z^2+c")));
    assert!(hybrid(1).spelled(false).unwrap_err().to_string().contains("lead-in"));
    assert!(hybrid(2).monomials().unwrap_err().to_string().contains("lead-in"));
}
