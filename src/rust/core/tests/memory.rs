//! Checks for free memory, in a process whose allocator has a limit.

// An allocator cannot be written without it.
#![allow(unsafe_code)]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    sync::atomic::{AtomicUsize, Ordering::SeqCst},
    thread,
};

use rayon::ThreadPoolBuilder;
use traitnull_core::memory::require_room;

const LIMIT_IN_BYTES: usize = 400 << 20;
const LIMIT_IN_DOUBLES: usize = LIMIT_IN_BYTES / size_of::<f64>();

/// The system's allocator, which refuses to hold more than [`LIMIT_IN_BYTES`] at a time.
struct Limited {
    bytes_held: AtomicUsize,
}

#[global_allocator]
static ALLOCATOR: Limited = Limited { bytes_held: AtomicUsize::new(0) };

// SAFETY: every pointer comes from the system's allocator, and goes back to it with its layout.
unsafe impl GlobalAlloc for Limited {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let grow = |held: usize| Some(held + layout.size()).filter(|&sum| sum <= LIMIT_IN_BYTES);
        if self.bytes_held.fetch_update(SeqCst, SeqCst, grow).is_err() {
            return std::ptr::null_mut();
        }
        // Other threads get a turn while these bytes are held, even on one core.
        thread::yield_now();
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) };
        self.bytes_held.fetch_sub(layout.size(), SeqCst);
    }
}

#[test]
fn threads_that_check_at_the_same_time_get_the_answer_of_one() {
    let threads = ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let refusals = |doubles: usize| {
        threads.broadcast(|_| (0..1000).filter(|_| require_room(doubles).is_err()).count())
    };
    assert_eq!(refusals(LIMIT_IN_DOUBLES / 2), [0, 0]);
    assert_eq!(refusals(LIMIT_IN_DOUBLES), [1000, 1000]);
}
