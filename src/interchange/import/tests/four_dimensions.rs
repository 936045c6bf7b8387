//! Gnofract 4D's files.

use super::*;

pub(super) const FCT: &str = "gnofract4d parameter file\nversion=2.8\nx=0.25\ny=0.5\nz=0\nw=0\nsize=4\nxy=0\nxz=0\nyw=0\nmaxiter=700\n\
    [function]\nformulafile=gf4d.frm\nfunction=Mandelbrot\n@bailout=4.0\n[endsection]\n\
    [colors]\ncolorlist=[\n0.000000=ff0000ff\n0.500000=0000ffff\n]\n[endsection]\n";

#[test]
fn the_size_is_the_width_and_old_files_point_down() {
    assert_frame(FCT, (0.25, 1.5), (1.25, 0.5));
    assert_frame(&FCT.replace("2.8", "1.9"), (0.25, -0.5), (1.25, 0.5));
    assert_frame(&FCT.replace("xy=0", "xy=1.5707963267949"), (1.25, 0.5), (0.25, -0.5));
    let Scene { view, look, .. } = scene(FCT);
    assert_eq!((view.iter.value(), look.palette.to_string()), (Some(700), "#ff0000,#0000ff".into()));
}

#[test]
fn two_right_angles_give_a_julia_set() {
    let julia = FCT.replace("xz=0\nyw=0", "xz=1.5708\nyw=1.5708").replace("\nz=0", "\nz=0.1");
    assert_eq!(scene(&julia).view.julia.unwrap().to_string(), "0.25,0.5");
    assert_frame(&julia, (0.1, 1.0), (1.1, 0.0));
}

#[test]
fn a_compressed_file_opens() {
    let packed = "gnofract4d parameter file\nversion=3.0\ncompressed=[\n\
        H4sIAAAAAAACA6uwNdAzMuWqBFKmXMWZVam2JlzRaaV5ySWZ+XmxXDCWrVNpUV5mXrpCcE\n\
        ZmAVd0al5KcSpUCQCJ5MGvQgAAAA==\n]\n";
    assert_frame(packed, (0.25, 1.5), (1.25, 0.5));
    assert_eq!(scene(packed).view.formula.text(), "burning-ship");
}

#[test]
fn what_is_not_ours_is_refused_by_name() {
    for (text, named) in [
        (FCT.replace("=Mandelbrot", "=Nova"), "'Nova' (a Gnofract 4D formula)"),
        (FCT.replace("xz=0", "xz=0.5"), "a plane between"),
        (FCT.replace("\nw=0", "\nw=0.3"), "another starting z"),
        (FCT.replace("=Mandelbrot", "=ManZPower\n@a=(2.5,0.0)"), "not whole"),
        (format!("{FCT}[transform]=0\nfunction=Inverse\n[endsection]"), "'Inverse'"),
    ] {
        let error = parse(&text, "", CONTEXT).err().unwrap_or_else(|| panic!("took {text}")).to_string();
        assert!(error.contains(named), "{error}");
    }
}
