//! A job's formula at points that the caller brings, in place of the scene's pixels.

use num_complex::Complex64;

use super::Job;
use crate::api::numbers::Point;
use crate::kernel::{Channels, ExactOrbit};
use crate::render::points::{self, Counts};
use crate::render::problem;
use crate::scene::value::MAX_ITER;
use crate::system::error::{Error, refuse};
use crate::system::memory;

/// A point is c in the parameter plane, and z(0) in a Julia set. The scene gives the formula, the bailout and the limit.
impl Job<'_> {
    /// The counts of any `points`, about as fast as those of pixels. Each is the true count of a point that is off by less than a
    /// hundred-millionth of how far the points are spread.
    ///
    /// ```
    /// let points = [mandel::Complex64::new(1.0, -1.0), mandel::Complex64::ZERO];
    /// assert_eq!(mandel::Scene::builder().iterations(100).build()?.job().counts_at(&points)?.whole, [2, -1]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn counts_at(&self, points: &[Complex64]) -> Result<Counts, Error> {
        let limit = self.limit()?;
        self.run(|| points::counts(&self.scene.view, points, limit, &self.control))
    }

    /// The same with every digit of each point. That is far slower, since each is iterated in big numbers.
    ///
    /// ```
    /// let points = ["0,1".parse()?, "0,1.000000000000000000000000000001".parse()?];
    /// let counts = mandel::Scene::builder().iterations(1000).build()?.job().counts_at_exactly(&points)?.whole;
    /// assert!(counts[0] == -1 && counts[1] > 50);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn counts_at_exactly(&self, points: &[Point]) -> Result<Counts, Error> {
        let limit = self.limit()?;
        let points: Vec<_> = points.iter().map(|point| point.0.clone()).collect();
        self.run(|| points::exact_counts(&self.scene.view, &points, limit, &self.control))
    }

    /// z(0), z(1) and so on, until the orbit ends or has taken so many `steps`. It is worked out in big numbers, and then rounded.
    /// At a pole the last value is infinite.
    ///
    /// ```
    /// let orbit = mandel::Scene::builder().build()?.job().orbit(&"1,0".parse()?, 100)?;
    /// assert_eq!(orbit, [0.0, 1.0, 2.0, 5.0].map(mandel::Complex64::from));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn orbit(&self, point: &Point, steps: u64) -> Result<Vec<Complex64>, Error> {
        const STEPS_A_REPORT: u64 = 256;
        if steps > MAX_ITER {
            refuse!("{steps} steps are more than the limit of {MAX_ITER}");
        }
        let problem = problem(&self.scene.view, Channels::COUNTS);
        let orbit = ExactOrbit::new(&problem, &point.0, steps)?;
        let mut values = vec![];
        for (step, (z, _)) in (0..=steps).zip(orbit.values()) {
            if step % STEPS_A_REPORT == 0 {
                self.control.progress("orbit", step as f64 / steps.max(1) as f64)?;
            }
            if values.len() == values.capacity() {
                memory::ensure(2 * size_of_val(&values[..]) as u64, "the orbit", "ask for fewer steps")?;
            }
            values.push(z.map_or(f64::INFINITY.into(), |[re, im]| Complex64::new(re.to_f64(), im.to_f64())));
        }
        Ok(values)
    }
}
