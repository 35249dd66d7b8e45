//! The searches recurse once per decision, so their stack grows as they descend.

/// What one decision may take, with all that runs at its end.
const RED_ZONE: usize = 1 << 20;
const SEGMENT: usize = 8 << 20;

/// Runs `search` on a further segment of stack if this one is nearly full.
#[inline(always)]
pub(super) fn with_stack<T>(search: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, search)
}
