//! Allocation that reports a lack of memory as an error. By default Rust aborts the process, which
//! would end the R session.
//!
//! Copies of the input and results are allocated here, fallibly. An algorithm has many working
//! arrays, and libraries allocate most of them, so before it starts it checks that there is room
//! for all of them at once.

use std::sync::Mutex;

use crate::{Error, Result};

/// The number of doubles that is kept free for each thread's unchecked allocations.
const HEADROOM: usize = 3 << 20;

/// A request for at most this many doubles fits in the headroom, and is not checked.
const SMALL_REQUEST: usize = HEADROOM / 32;

/// Allocates an empty vector with this capacity, and checks that a large one leaves the headroom.
pub fn reserve<T>(capacity: usize) -> Result<Vec<T>> {
    let vector = try_reserve(capacity)?;
    if size_of::<T>() * capacity > size_of::<f64>() * SMALL_REQUEST {
        probe(0, rayon::current_num_threads())?;
    }
    Ok(vector)
}

/// Collects the items into a vector that is allocated fallibly.
pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut vector = reserve(items.len())?;
    vector.extend(items);
    Ok(vector)
}

/// Makes room for `more` items in a vector that grows step by step.
#[inline]
pub fn grow<T>(vector: &mut Vec<T>, more: usize) -> Result<()> {
    if vector.capacity() - vector.len() < more {
        let mut larger = reserve(2 * vector.len() + more)?;
        larger.append(vector);
        *vector = larger;
    }
    Ok(())
}

/// Checks that this many doubles could be allocated now. No page of them is touched.
pub fn require_room(doubles: usize) -> Result<()> {
    if doubles > SMALL_REQUEST { probe(doubles, rayon::current_num_threads()) } else { Ok(()) }
}

/// Checks that this many threads could start and make their small allocations. It must be called
/// before they start, because the C library aborts if it has no memory for a new thread's own data.
pub fn require_room_for_threads(threads: usize) -> Result<()> {
    probe(0, threads)
}

/// The total number of doubles, if every thread needs `doubles` of its own.
pub fn per_thread(doubles: usize) -> usize {
    doubles.saturating_mul(rayon::current_num_threads())
}

/// Allocates and at once frees this many doubles, and the headroom of the `threads` and of the one
/// that started them.
fn probe(doubles: usize, threads: usize) -> Result<()> {
    // Threads take turns. Otherwise one could be refused the memory that another holds only to
    // check it, and whether a job fits would be a matter of chance.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let headroom = HEADROOM.saturating_mul(threads + 1);
    let room = try_reserve::<f64>(doubles.saturating_add(headroom))?;
    // An allocation that is never used could be optimised away.
    drop(std::hint::black_box(room));
    Ok(())
}

fn try_reserve<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    let bytes = capacity.saturating_mul(size_of::<T>());
    vector.try_reserve_exact(capacity).map_err(|_| Error::OutOfMemory { bytes })?;
    Ok(vector)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_no_machine_has_is_an_error() {
        assert_eq!(reserve::<u8>(1 << 60), Err(Error::OutOfMemory { bytes: 1 << 60 }));
        assert!(require_room(usize::MAX).is_err());
    }
}
