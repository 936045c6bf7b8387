//! A job's numbers: one for each pixel, row by row from the top.

use num_complex::Complex64;

use super::Job;
use crate::kernel::{Channel, Channels, Cycle, Field, LAST_Z_BEYOND};
use crate::output::Data;
use crate::render::{Order, probe};
use crate::scene::Auto;
use crate::system::error::{Error, Result};

impl Job<'_> {
    /// Each pixel's escape count, row by row from the top, with −1 for the inside.
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().center("1", "-1").size(1, 1).build()?.job().counts()?, [2]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn counts(&self) -> Result<Vec<i64>, Error> {
        self.array(Order::field(self.scene, Channels::COUNTS), &|field| Data::Counts.column(field), i64::from_le_bytes)
    }

    /// The counts made continuous, with NaN for the inside.
    ///
    /// ```
    /// let row = mandel::Scene::builder().set("bounds", "-0.5,2.5,-0.5,0.5").size(3, 1).build()?.job().smooth_counts()?;
    /// assert!(row[0].is_nan() && row[1] > row[2]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn smooth_counts(&self) -> Result<Vec<f64>, Error> {
        self.array(Order::field(self.scene, Channels::COUNTS), &|field| Data::Smooth.column(field), f64::from_le_bytes)
    }

    /// Each pixel's estimated distance from the set, in pixels, with NaN for the inside.
    ///
    /// ```
    /// // The Julia set of 0 is the unit circle, a pixel is 0.01 high, and the estimate is |z|·ln |z|.
    /// let beside = mandel::Scene::builder().julia("0", "0").center("1.1", "0").zoom("400").size(1, 1).build()?;
    /// assert!((beside.job().distances()?[0] - 10.48).abs() < 0.01);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn distances(&self) -> Result<Vec<f64>, Error> {
        self.array(
            Order::field(self.scene, Channels::DISTANCE),
            &|field| Data::Distance.column(field),
            f64::from_le_bytes,
        )
    }

    /// The period of the cycle that each pixel falls into. It is 0 outside, and where no cycle was found within the limit.
    ///
    /// ```
    /// // The cardioid, with the disc of period 2 to its left and the outside to its right.
    /// let row = mandel::Scene::builder().set("bounds", "-1.5,1.5,-0.5,0.5").size(3, 1).build()?;
    /// assert_eq!(row.job().periods()?, [2, 1, 0]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn periods(&self) -> Result<Vec<i64>, Error> {
        let column = |field: &Field| {
            let period = |at: usize| {
                if field.count[at] < 0.0 { Cycle::unpacked(field[Channel::Cycle][at]).period as i64 } else { 0 }
            };
            (0..field.len()).flat_map(|at| period(at).to_le_bytes()).collect()
        };
        self.array(Order::field(self.scene, Channels::COUNTS.with(Channel::Cycle)), &column, i64::from_le_bytes)
    }

    /// Each pixel's last z: the one that its count is of, or for the inside, the one at the limit. After an overflow it is infinite.
    ///
    /// It is slower than the counts, since it takes every step of the inside.
    ///
    /// ```
    /// // It is 0 for ever for c = 0, and 1, 2, 5 for c = 1.
    /// let row = mandel::Scene::builder().set("bounds", "-0.5,1.5,-0.5,0.5").size(2, 1).iterations(99).build()?;
    /// assert_eq!(row.job().final_values()?, [0.0.into(), 5.0.into()]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn final_values(&self) -> Result<Vec<Complex64>, Error> {
        let column = |field: &Field| {
            let parts = |at: usize| {
                let channels = if field.count[at] < 0.0 {
                    [Channel::RestX, Channel::RestY]
                } else {
                    [Channel::LastX, Channel::LastY]
                };
                channels.map(|channel| field[channel][at])
            };
            (0..field.len()).flat_map(parts).flat_map(f64::to_le_bytes).collect()
        };
        let may_overflow = self.scene.view.formula.monomial().is_none();
        let from_bytes = |bytes: [u8; 16]| {
            let (parts, _) = bytes.as_chunks();
            let z = Complex64::new(f64::from_le_bytes(parts[0]), f64::from_le_bytes(parts[1]));
            if may_overflow && z == LAST_Z_BEYOND.into() { f64::INFINITY.into() } else { z }
        };
        // These channels take another engine, which might find another limit than that of the counts.
        let mut scene = self.scene.clone();
        scene.view.iter = Auto::Given(self.limit()?);
        self.array(Order::field(&scene, Channels::LAST | Channels::REST), &column, from_bytes)
    }

    /// The iteration limit: the scene's own, or else the one that is found for it.
    ///
    /// ```
    /// assert!(mandel::Scene::builder().build()?.job().limit()? >= 1000);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn limit(&self) -> Result<u64, Error> {
        self.run(|| probe::limit(&self.scene.view, &self.control))
    }

    /// Bands travel as bytes, which `column` makes of a field, and `from_bytes` reads for each pixel.
    fn array<T: Send, const BYTES: usize>(
        &self,
        order: Order,
        column: &(dyn Fn(&Field) -> Vec<u8> + Sync),
        from_bytes: impl Fn([u8; BYTES]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let mut values = self.room_for(1)?;
        let mut take = |piece: &[u8]| values.extend(piece.as_chunks().0.iter().copied().map(&from_bytes));
        self.relay(order, &|band| column(&band.field), &mut take)?;
        Ok(values)
    }
}
