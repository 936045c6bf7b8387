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

/// Runs a task with the narrowest vectors, so that its result is the same on every processor of a kind.
pub(crate) fn run_narrowest<T: Task>(task: T) -> T::Output {
    #[cfg(target_arch = "x86_64")]
    return task.run::<_, 4, 2>(Level::baseline().as_sse2().expect("every x86-64 processor has SSE2"));
    #[cfg(not(target_arch = "x86_64"))]
    Isa(Level::baseline()).run(task)
}

/// Runs `$body`, with `$simd`'s instructions enabled in it and in all that it inlines.
macro_rules! with_simd {
    ($simd:expr, $body:expr) => {
        $crate::system::simd::enter(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use with_simd;

/// See [`with_simd`]. Code that needs no more than every processor has gets a function of its own too, as the others must. Otherwise
/// it would be inlined into each of its callers in turn, and be optimised all over again there.
#[inline(always)]
pub(crate) fn enter<S: Simd, R>(simd: S, body: impl FnOnce() -> R) -> R {
    #[inline(never)]
    fn out_of_line<R>(body: impl FnOnce() -> R) -> R {
        body()
    }
    if const { cfg!(target_arch = "x86_64") && <S::f64s as SimdBase<S>>::LEN == 2 } {
        out_of_line(body)
    } else {
        simd.vectorize(body)
    }
}

/// Wraps the body of a small function on vectors that is used all over, such as a complex product. It changes only the time of a build.
///
/// A vector instruction cannot be inlined into a function that has not enabled it. So a bare `#[inline(always)]` function is copied
/// to each of its uses as a string of calls, and is optimised in each. With this it is optimised once, and the result is copied.
/// That is then left to the compiler's judgement, so it is only for bodies of a few dozen instructions.
macro_rules! lane_operation {
    ($simd:expr, $body:expr) => {
        $simd.vectorize(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use lane_operation;

/// Runs a plain loop where the compiler may vectorise it with the preferred instructions. Mark the closure
/// `#[inline(always)]`. The results are the same with any instructions, since nothing is fused.
#[inline(always)]
pub(crate) fn widened<R>(body: impl FnOnce() -> R) -> R {
    struct Loop<F>(F);
    impl<R, F: FnOnce() -> R> Task for Loop<F> {
        type Output = R;
        fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> R {
            enter(simd, self.0)
        }
    }
    Isa::preferred().run(Loop(body))
}
