//! A palette as the few stops that an editor shows.

use palette::{FromColor, Oklab};

use super::{Color, Palette};

impl Palette {
    pub fn is_spline(&self) -> bool {
        self.spline
    }

    /// Its colours, each with its place in the turn. Of more than `most`, those that straight lines between the others miss
    /// by most are kept.
    pub fn stops(&self, most: usize) -> Vec<(Color, f64)> {
        /// A difference in Oklab that cannot be seen.
        const UNSEEN: f32 = 0.01;
        let count = self.colors.len();
        let position = |index: usize| match self.positions.get(index % count) {
            Some(position) => position + (index / count) as f64,
            None => index as f64 / count as f64,
        };
        let lab: Vec<_> = self.colors.iter().map(|color| Oklab::from_color(color.to_srgb())).collect();
        let miss = |from: usize, to: usize, index: usize| {
            let share = (position(index) - position(from)) / (position(to) - position(from)).max(f64::MIN_POSITIVE);
            let Oklab { l, a, b } = lab[from] + (lab[to % count] - lab[from]) * share as f32 - lab[index];
            l.hypot(a).hypot(b)
        };
        // The last stands for the first of the next turn.
        let mut kept: Vec<_> = if count <= most { (0..=count).collect() } else { vec![0, count] };
        while kept.len() <= most {
            let between = |pair: &[usize]| {
                let [from, to] = [pair[0], pair[1]];
                (from + 1..to).map(move |index| (miss(from, to, index), index))
            };
            let worst = kept.windows(2).flat_map(between).max_by(|one, other| one.0.total_cmp(&other.0));
            let Some((_, index)) = worst.filter(|&(miss, _)| miss > UNSEEN) else { break };
            kept.insert(kept.partition_point(|&other| other < index), index);
        }
        kept[..kept.len() - 1].iter().map(|&index| (self.colors[index], position(index))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::palette::ColorTable;

    #[test]
    fn many_colours_come_down_to_their_corners() {
        let few = Palette::find("black@0,gold@0.25,teal@0.875", None).unwrap();
        let many = Palette::new(ColorTable::new(&few).swatch(256).collect()).unwrap();
        let bytes =
            |palette: &Palette| palette.stops(16).iter().map(|&(color, at)| (color.to_bytes(), at)).collect::<Vec<_>>();
        assert_eq!(bytes(&many), bytes(&few));
    }
}
