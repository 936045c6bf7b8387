//! The part of the plane that a flat picture covers: exactly, and as the numbers that a plot is labelled with.

use super::projection::Projection;
use super::view::View;
use crate::number::{Complex, Decimal, Point, Wide};

/// Lengths are worked out in f64. Rounding them to so many digits drops its errors, so that `--bounds -2,1,-1,1` gives those back.
const DIGITS: i64 = 15;
/// Below this share of the centre's size, f64 cannot tell a picture's edges apart well enough to put ticks between them.
const NARROWEST_SHARE: f64 = 1e-12;
/// Matplotlib takes a range below about 1e-287 to be empty.
const NARROWEST: f64 = 1e-250;

/// Where a picture's edges are along its own two axes, in f64.
pub(crate) struct Extent {
    /// The left, the right, the bottom and the top, which is the order of Matplotlib's `imshow`.
    pub edges: [f64; 4],
    /// The centre, if they are measured from that and not from zero.
    pub origin: Option<Point>,
    /// What they are multiples of. It is 1 unless they would be too small for f64.
    pub unit: Decimal,
}

fn rounded(length: Wide) -> Decimal {
    Decimal::from_wide(length).significant(DIGITS)
}

/// Each of these is `None` for a projection, whose pixels are of all sizes.
impl View {
    /// The width and the height of a pixel on the plane.
    pub fn pixel_size(&self) -> Option<[Decimal; 2]> {
        let height = Wide::from(4.0) / (self.zoom.to_wide() * f64::from(self.height));
        (self.projection == Projection::Flat).then(|| [height * self.stretch, height].map(rounded))
    }

    /// The least and the greatest real part in the picture, and then the same of the imaginary part.
    pub fn bounds(&self) -> Option<[Decimal; 4]> {
        let viewport = self.viewport();
        let half_width = viewport.right * f64::from(self.width) / 2.0;
        let half_height = viewport.down * f64::from(self.height) / 2.0;
        let reach =
            |part: fn(Complex) -> f64| rounded(viewport.spacing * (part(half_width).abs() + part(half_height).abs()));
        let re_reach = reach(|offset| offset.re);
        let im_reach = reach(|offset| offset.im);
        let Point { re, im } = &self.center;
        (self.projection == Projection::Flat).then(|| [re - &re_reach, re + &re_reach, im - &im_reach, im + &im_reach])
    }

    /// In the plane's own numbers if the picture is upright and shallow enough for that. Otherwise it is from the centre.
    pub fn extent(&self) -> Option<Extent> {
        let [left, right, lowest, highest] = self.bounds()?.map(|bound| bound.to_f64());
        let is_upright = self.rotate.rem_euclid(360.0) == 0.0 && self.skew == 0.0;
        let shortest_side = (right - left).min(highest - lowest);
        let is_resolved = shortest_side > NARROWEST.max(NARROWEST_SHARE * self.center.to_complex().norm());
        if !is_upright || !is_resolved {
            return self.centered_extent();
        }
        let edges = if self.flip { [left, right, highest, lowest] } else { [left, right, lowest, highest] };
        Some(Extent { edges, origin: None, unit: Decimal::new(1, 0) })
    }

    /// Measured from the centre, along the picture's own axes.
    pub fn centered_extent(&self) -> Option<Extent> {
        let half_height = Wide::from(2.0) / self.zoom.to_wide();
        let half_width = half_height * (self.stretch * f64::from(self.width) / f64::from(self.height));
        let fits = half_width.to_f64().min(half_height.to_f64()) > NARROWEST;
        let exponent = if fits { 0 } else { half_height.log10().floor() as i64 };
        let in_units = |length: Wide| (&rounded(length) * &Decimal::new(1, -exponent)).to_f64();
        let right = in_units(half_width);
        let top = if self.flip { -in_units(half_height) } else { in_units(half_height) };
        (self.projection == Projection::Flat).then(|| Extent {
            edges: [-right, right, -top, top],
            origin: Some(self.center.clone()),
            unit: Decimal::new(1, exponent),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::Scene;
    use crate::scene::View;

    fn view(settings: &[(&str, &str)]) -> View {
        let builder = settings.iter().fold(Scene::builder(), |builder, (name, value)| builder.set(name, value));
        builder.build().unwrap().view
    }

    #[test]
    fn bounds_that_were_given_come_back() {
        let view = view(&[("bounds", "-2,1,-1.25,1"), ("size", "700x300")]);
        assert_eq!(view.bounds().unwrap().map(|bound| bound.to_string()), ["-2", "1", "-1.25", "1"]);
        assert_eq!(view.extent().unwrap().edges, [-2.0, 1.0, -1.25, 1.0]);
        assert_eq!(View { flip: true, ..view.clone() }.extent().unwrap().edges, [-2.0, 1.0, 1.0, -1.25]);
        assert_eq!(view.pixel_size().unwrap()[1].to_f64(), 2.25 / 300.0);
    }

    #[test]
    fn a_turned_picture_is_within_its_bounds_and_is_measured_from_its_centre() {
        let view = view(&[("center", "1,2"), ("zoom", "2"), ("size", "200x100"), ("rotate", "90")]);
        assert_eq!(view.bounds().unwrap().map(|bound| bound.to_f64()), [0.0, 2.0, 0.0, 4.0]);
        let extent = view.extent().unwrap();
        assert_eq!(extent.edges, [-2.0, 2.0, -1.0, 1.0]);
        assert_eq!(extent.origin, Some(view.center));
    }

    #[test]
    fn the_edges_of_a_deep_picture_stay_apart() {
        let at = |zoom| view(&[("center", "0,1"), ("zoom", zoom), ("size", "200x100")]).extent().unwrap();
        assert_eq!(at("1e30").edges, [-4e-30, 4e-30, -2e-30, 2e-30]);
        assert_eq!(at("1e5000").edges, [-4.0, 4.0, -2.0, 2.0]);
        assert_eq!(at("1e5000").unit.to_string(), "1e-5000");
        assert!(view(&[("projection", "inverted")]).extent().is_none());
    }
}
