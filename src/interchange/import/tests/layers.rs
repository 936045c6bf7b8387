//! Ultra Fractal's parameter files.

use super::*;

pub(super) const UPR: &str = "; mine\nSpiral {\nfractal:\n  title=\"A {b}; c\" width=400 height=200 layers=1\nlayer:\n  caption=\"Background\"\n\
    mapping:\n  center=0.2\\\n  5/0.5 magn=1.5 angle=90\nformula:\n  maxiter=700 filename=\"Standard.ufm\" entry=\"Mandelbrot\" p_start=0/0\n  \
    p_power=2/0 p_bailout=128\ngradient:\n  smooth=no index=0 color=255 index=200 color=16711680\nopacity:\n  index=0 opacity=255\n}\n";

#[test]
fn four_by_three_fits_the_picture_and_an_angle_turns_it_clockwise() {
    assert_frame(UPR, (-0.75, 0.5), (0.25, 1.5));
    assert_frame(
        &UPR.replace("angle=90", "").replace("width=400", "width=100"),
        (0.25, 0.5 + 8.0 / 3.0),
        (0.25 + 8.0 / 3.0, 0.5),
    );
    let Scene { view, look, .. } = scene(UPR);
    assert_eq!((view.iter.value(), view.width), (Some(700), 400));
    assert!(look.palette.to_string().starts_with("#ff0000,"));
}

#[test]
fn its_standard_sets_are_ours() {
    let cubic =
        scene(&UPR.replace("\"Mandelbrot\" p_start=0/0", "\"Julia\" p_seed=0.4/0.1").replace("p_power=2", "p_power=3"))
            .view;
    assert_eq!(
        (cubic.julia.unwrap().to_string(), cubic.formula.monomial().unwrap().highest_degree()),
        ("0.4,0.1".into(), 3)
    );
    let plugged = "\"GenericFormula\" p_formulaClass=\"Standard.ulb:Standard_Mandelbrot\" p_formulaClass.start=0/0";
    assert_eq!(scene(&UPR.replace("\"Mandelbrot\" p_start=0/0", plugged)), scene(UPR));
    assert_eq!(parse(UPR, "par", CONTEXT).unwrap().scene, scene(UPR));
}

#[test]
fn a_compressed_entry_is_one_among_others() {
    let packed = "Packed {\n; free to use\n::32i/NjHnd40SKIMMQ095UEyBINWsIIMbch7EE8AIDNfawk0w0po92ba39493T4IjprCpkjcyBqn4\n  \
        4HnVJ/Gt8Ec2YkTuYYih+GMhbOaBOJOA7pGxKHnLg6WLXgmXLWlIj1asEO0dF2RgR3P0Z0DyMGKw\n  \
        J9gwPT51Eu7Jj/i7mu0WwHTuCmbH5FjFLSW9qPrktaoNQdHX4HNeXSJrvXYkYw0ZE/BYFBU0\n}\n";
    let both = format!("{UPR}{packed}mine.ufm:Wave {{\ninit:\n z = 0\n}}");
    assert_frame(packed, (0.25, 1.5), (1.25, 0.5));
    assert_eq!(entry_names(&both), ["Spiral", "Packed"]);
    assert_eq!(parse(&both, "upr", Context { entry: Some("packed"), ..CONTEXT }).unwrap().scene, scene(packed));
    assert!(parse(&packed.replace('A', "B"), "", CONTEXT).err().unwrap().to_string().contains("is damaged"));
}

#[test]
fn what_is_not_ours_is_refused_by_name() {
    let layer = "layer:\nmapping:\n center=0/0 magn=1\nformula:\n filename=\"Standard.ufm\" entry=\"Mandelbrot\"\n}\n";
    for (text, named) in [
        (UPR.replace("Mandelbrot", "Nova"), "'Nova' (an Ultra Fractal formula"),
        (UPR.replace("Standard.ufm", "dmj.ufm"), "'dmj.ufm'"),
        (UPR.replace("p_start=0/0", "p_start=0.1/0"), "another starting z"),
        (UPR.replace("p_power=2/0", "p_power=2.5/0"), "not whole"),
        (UPR.replace("angle", "skew"), "skew"),
        (UPR.replace("formula:", "transform:\n entry=\"Lake\"\nformula:"), "'Lake'"),
        (UPR.replace("255\n}\n", &format!("255\n{layer}")), "layers of different views"),
    ] {
        let error = parse(&text, "", CONTEXT).err().unwrap_or_else(|| panic!("took {text}")).to_string();
        assert!(error.contains(named), "{error}");
    }
}
