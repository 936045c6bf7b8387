//! The choice of vector instructions, made at run time.

use std::sync::OnceLock;

use fearless_simd::{Level, Simd, SimdBase};

/// Work that is written once and compiled for each instruction set.
pub(crate) trait Task {
    type Output;

    /// `FAST` and `CAREFUL` are how many independent vectors to keep in flight: enough to hide the latency of a
    /// multiply-add, few enough to stay in registers. `FAST` is for a loop that holds four registers a vector,
    /// `CAREFUL` for one that also tests and counts every step.
    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa(Level);

static PREFERRED: OnceLock<Isa> = OnceLock::new();

impl Isa {
    /// Widest first.
    #[cfg(any(test, feature = "cli"))]
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        let mut all = vec![Self(best)];
        #[cfg(target_arch = "x86_64")]
        all.extend(best.as_avx2().map(Level::Avx2).map(Self));
        all.push(Self(Level::baseline()));
        all.dedup_by_key(|isa| isa.name());
        all
    }

    /// The widest, unless [`Isa::prefer`] came first.
    pub fn preferred() -> Self {
        *PREFERRED.get_or_init(|| Self(Level::new()))
    }

    #[cfg(feature = "cli")]
    pub fn prefer(self) {
        PREFERRED.get_or_init(|| self);
    }

    pub fn name(self) -> &'static str {
        #[cfg(target_arch = "x86_64")]
        return match (self.0.as_avx512(), self.0.as_avx2()) {
            (Some(_), _) => "avx512",
            (_, Some(_)) => "avx2",
            _ => "sse2",
        };
        #[cfg(not(target_arch = "x86_64"))]
        if cfg!(target_arch = "aarch64") { "neon" } else { "portable" }
    }

    /// The f64s to a vector.
    pub fn width(self) -> usize {
        struct Width;
        impl Task for Width {
            type Output = usize;
            fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, _: S) -> usize {
                <S::f64s as SimdBase<S>>::LEN
            }
        }
        self.run(Width)
    }

    /// Whether a multiply-add is rounded once.
    pub fn has_fused_multiply_add(self) -> bool {
        !["sse2", "portable"].contains(&self.name())
    }

    pub fn run<T: Task>(self, task: T) -> T::Output {
        #[cfg(target_arch = "x86_64")]
        return match (self.0.as_avx512(), self.0.as_avx2(), self.0.as_sse2()) {
            (Some(simd), _, _) => task.run::<_, 6, 4>(simd),
            (_, Some(simd), _) => task.run::<_, 6, 3>(simd),
            (_, _, Some(simd)) => task.run::<_, 4, 2>(simd),
            _ => unreachable!("every x86-64 processor has SSE2"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(self.0, simd => task.run::<_, 6, 4>(simd))
    }
}

/// Runs `$body`, with `$simd`'s instructions enabled in it and in all that it inlines.
macro_rules! with_simd {
    ($simd:expr, $body:expr) => {
        $simd.vectorize(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use with_simd;

/// Runs a plain loop where the compiler may vectorise it with the preferred instructions. Mark the closure
/// `#[inline(always)]`. The results are the same with any instructions, since nothing is fused.
#[inline(always)]
pub(crate) fn widened<R>(body: impl FnOnce() -> R) -> R {
    struct Loop<F>(F);
    impl<R, F: FnOnce() -> R> Task for Loop<F> {
        type Output = R;
        fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> R {
            simd.vectorize(self.0)
        }
    }
    Isa::preferred().run(Loop(body))
}
