use super::*;

#[test]
fn a_zoom_is_read_as_people_write_it() {
    for (clean, spellings) in [
        ("1000000", "10^6|10**6|1×10^6|1 x 10^6|1*10^(6)|10⁶|1\\times10^{6}|1,000,000|1.000.000|1 000 000|1'000'000"),
        ("1000000", "10,00,000|1 million|1M|1000k|1,000,000x|×1e6|e6|1.0E+06|1*^6|1.0d6|1 e 6|1\u{202f}000\u{202f}000"),
        ("1125899906842624", "2^50|2⁵⁰"),
        ("0.125", "2^-3|0,125|1.25·10⁻¹"),
        ("1234567.5", "1,234,567.5|1.234.567,5|1 234 567,5"),
        ("2.5e1000", "2.5 × 10^1,000"),
        ("50000", "50,000"),
    ] {
        for spelling in spellings.split('|') {
            assert_eq!(magnification(spelling).unwrap(), clean.parse().unwrap(), "{spelling}");
        }
    }
    assert!((magnification("2^10.5").unwrap().to_f64() - 1_448.154_687_870_049).abs() < 1e-9);
    for text in ["", "1 2", "1,,2", "10^", "^3", "10^1e9", "1,2,3", "x", "1^2^3", "1.2.3", "1,"] {
        assert!(magnification(text).is_err(), "{text}");
    }
}

#[test]
fn what_is_ambiguous_is_given_both_readings() {
    for (text, readings) in [("1,5", "1.5 or 15"), ("1,234", "1.234 or 1234"), ("2,5e9", "2.5e9 or 2.5e10")] {
        assert!(magnification(text).unwrap_err().to_string().contains(readings), "{text}");
    }
    assert_eq!(count("1,234").unwrap().to_u64(), Some(1234));
    assert!(point("0.123 456 1", USUAL_DIGITS).unwrap_err().to_string().contains("0.123456,1 or 0.1234561,0"));
}

#[test]
fn a_fraction_is_one_number_and_a_slash_between_decimals_parts_two() {
    for (text, meant) in [
        ("1/4", "0.25,0"),
        ("-3/4, 1/8", "-0.75,0.125"),
        ("-3/4 + i/8", "-0.75,0.125"),
        ("1/4 + 1/2i", "0.25,0.5"),
        ("(1+i)/2", "0.5,0.5"),
        ("-(0.62 + 0.43i)", "-0.62,-0.43"),
        ("¼", "0.25,0"),
        ("-1/3", "-0.3333333333333333333333333333333333333333,0"),
        ("-0.75/0.1", "-0.75,0.1"),
        ("-1.75/0", "-1.75,0"),
        ("0.3/-0.5", "0.3,-0.5"),
        ("0/1", "0,1"),
        ("2^-3, -2^-2", "0.125,-0.25"),
        ("-3/4,0", "-0.75,0"),
        ("1/4,1", "0.25,1"),
        ("1/4,100", "0.25,100"),
        ("1/4,0.5", "0.25,0.5"),
        ("1/4,1/8", "0.25,0.125"),
        ("(1/4,1)", "0.25,1"),
        ("0,1/4", "0,0.25"),
        ("2^-3,1", "0.125,1"),
        ("2^-3,100", "0.125,100"),
        ("1/2^3,1", "0.125,1"),
        ("1.5*10^-3,0.5", "0.0015,0.5"),
        ("-0,75/0,1", "-0.75,0.1"),
        ("-1/0,25", "-1,0.25"),
    ] {
        assert_eq!(text.parse::<Point>().map(|point| point.to_string()).ok().as_deref(), Some(meant), "{text}");
    }
    for text in ["3/1,2", "0/3,1"] {
        assert!(text.parse::<Point>().unwrap_err().to_string().contains("could be"), "{text}");
    }
    assert!("-0.5/2".parse::<Point>().unwrap_err().to_string().contains("-0.25 or -0.5,2"));
}

#[test]
fn nothing_beside_a_value_is_dropped_or_joined_to_it() {
    for text in [
        "-0.7436 0.1318 1000",
        "-0.745 0.113 500",
        "-0.75, 0.1 zoom 5",
        "Re: -0.75 Im: 0.1 px",
        "Re: -0.75 Im: 0.1, 7",
        "Re: -0.75i Im: 0.1",
        "0.25 + 0.5i + 0.1",
        "0.25 + x",
        "(0.25, 0.5",
        "0.25, 0.5)",
        "sqrt(2), 0",
        "0.25 ± 0.1",
        "(y, x) = (0.1, -0.75)",
    ] {
        assert_eq!(text.parse::<Point>().ok(), None, "{text}");
    }
    for text in ["1.2 gazillion", "2.5 GB", "150%", "1e6 5", "1920x1080", "2^n", "10 to 20", "1e9999999", "9^9999999"] {
        assert_eq!(magnification(text).ok(), None, "{text}");
    }
}

#[test]
fn an_exponent_may_have_a_fraction_in_either_spelling() {
    assert_eq!(magnification("1e110.5").unwrap(), magnification("10^110.5").unwrap());
    assert!((magnification("2e-1.5").unwrap().to_f64() - 0.063_245_553_203_367_6).abs() < 1e-15);
}

#[test]
fn an_angle_may_be_in_radians() {
    for text in ["45", "45°", "45 deg", "pi/4", "π/4", "0.25pi", "0.7853981633974483 rad", "Math.PI / 4"] {
        assert_eq!(degrees(text).unwrap(), Decimal::new(45, 0), "{text}");
    }
}
