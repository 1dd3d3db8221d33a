//! The allocation guard, with the system's cheap zeroed memory.

use std::alloc::{GlobalAlloc, Layout, System};

use assert_no_alloc::AllocDisabler;

/// `AllocDisabler` alone would write over every page of every delay line, which takes longer than most tests.
struct Guard;

#[global_allocator]
static ALLOCATOR: Guard = Guard;

// SAFETY: `AllocDisabler` hands everything to `System`, so each frees what the other gave out.
unsafe impl GlobalAlloc for Guard {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller's promises are passed on.
        unsafe { AllocDisabler.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: The caller's promises are passed on.
        unsafe { AllocDisabler.dealloc(memory, layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // One guarded byte stands in for the whole.
        drop(std::hint::black_box(Box::new(0_u8)));
        // SAFETY: The caller's promises are passed on.
        unsafe { System.alloc_zeroed(layout) }
    }
}
