//! Doing the same work for each item of a list, on the threads of rayon's current pool.
//!
//! rayon's parallel iterators do that too, but each use of one is compiled anew, with about two hundred functions. Here all
//! uses share one, and each adds only a queue. Items are begun in their order, so the error that is reported is always the first.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::error::Result;

/// The results of `work`, in the order of the `items`.
pub(crate) fn map<Item, Output: Send>(
    items: impl IntoIterator<Item = Item, IntoIter: ExactSizeIterator + Send>,
    work: impl Fn(Item) -> Output + Sync,
) -> Vec<Output> {
    map_while(items.into_iter(), work, |_| true).collect()
}

/// The same for work that can fail. Once some has, no more is begun.
pub(crate) fn try_map<Item, Output: Send>(
    items: impl IntoIterator<Item = Item, IntoIter: ExactSizeIterator + Send>,
    work: impl Fn(Item) -> Result<Output> + Sync,
) -> Result<Vec<Output>> {
    let mut outputs = vec![];
    for outcome in map_while(items.into_iter(), work, Result::is_ok) {
        outputs.push(outcome?);
    }
    Ok(outputs)
}

/// For work that has no result.
#[cfg(feature = "cli")]
pub(crate) fn for_each<Item>(
    items: impl IntoIterator<Item = Item, IntoIter: ExactSizeIterator + Send>,
    work: impl Fn(Item) + Sync,
) {
    map(items, work);
}

pub(crate) fn try_for_each<Item>(
    items: impl IntoIterator<Item = Item, IntoIter: ExactSizeIterator + Send>,
    work: impl Fn(Item) -> Result<()> + Sync,
) -> Result<()> {
    try_map(items, work).map(drop)
}

/// `work(0)` to `work(len − 1)`, where each is so quick that a thread should take `part` of them at a time.
pub(crate) fn map_in_parts<Output: Send>(
    len: usize,
    part: usize,
    work: impl Fn(usize) -> Output + Sync,
) -> Vec<Output> {
    let parts = map((0..len).step_by(part), |first| (first..len.min(first + part)).map(&work).collect::<Vec<_>>());
    let mut outputs = Vec::with_capacity(len);
    for mut part in parts {
        outputs.append(&mut part);
    }
    outputs
}

/// The outputs in order, at least as far as the first after which it does not `go_on`.
fn map_while<Item, Output: Send>(
    items: impl ExactSizeIterator<Item = Item> + Send,
    work: impl Fn(Item) -> Output + Sync,
    go_on: fn(&Output) -> bool,
) -> impl Iterator<Item = Output> {
    let len = items.len();
    let queue = Mutex::new(items.enumerate());
    let mut outputs = vec![];
    outputs.resize_with(len, || None);
    let outputs = Mutex::new(outputs);
    repeat(len, &|| {
        let Some((index, item)) = locked(&queue).next() else { return false };
        let output = work(item);
        let goes_on = go_on(&output);
        locked(&outputs)[index] = Some(output);
        goes_on
    });
    outputs.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().map_while(|output| output)
}

/// Does `job` so many `times` side by side, or until it returns false.
fn repeat(times: usize, job: &(dyn Fn() -> bool + Sync)) {
    (0..times).into_par_iter().with_max_len(1).all(|_| job());
}

/// Takes the lock, even if a thread has panicked while it held it.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;
    use crate::system::error::Error;

    #[test]
    fn results_come_in_the_order_of_the_items() {
        let squares: Vec<_> = (0..1000).map(|number| number * number).collect();
        assert_eq!(map(0..1000, |number: usize| number * number), squares);
        assert_eq!(try_map(0..1000, |number: usize| Ok(number * number)).unwrap(), squares);
        for part in [1, 7, 1000, 1001] {
            assert_eq!(map_in_parts(1000, part, |number| number * number), squares);
        }
        assert!(map_in_parts(0, 7, |number| number).is_empty());
    }

    #[test]
    fn the_first_error_is_reported_and_ends_the_work() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        let begun = AtomicUsize::new(0);
        let work = |number: usize| {
            begun.fetch_add(1, Ordering::Relaxed);
            if number < 10 { Ok(()) } else { Err(Error::input(number)) }
        };
        let outcome = pool.install(|| try_map(0..100_000, work));
        assert_eq!(outcome.unwrap_err().to_string(), "10");
        assert!(begun.into_inner() <= 10 + 4);
    }
}
