//! The middle step of every counting sort.

use std::ops::Add;

/// Replaces each count with the sum of those before it, which is where its bucket starts.
#[inline(always)]
pub(super) fn exclusive_prefix_sum<T: Copy + Default + Add<Output = T>>(counts: &mut [T]) {
    let mut sum = T::default();
    for entry in counts {
        let count = *entry;
        *entry = sum;
        sum = sum + count;
    }
}
