//! Rights are bits of a `u32`. Roster gives two a meaning, and a third under `/calls`; the others belong to the application.

/// May read. Write does not imply it.
pub const READ: u32 = 1;
/// May write and delete.
pub const WRITE: u32 = 2;
/// May call the contracts or functions that a path under [`calls::ROOT`](crate::calls::ROOT) names.
pub const CALL: u32 = 1 << 31;
/// What the owner, and every member of a public group, holds.
pub const ALL: u32 = u32::MAX;

/// Whether `held` has every bit of `asked`. Asking for nothing is refused, so a forgotten argument opens no door.
pub const fn allows(held: u32, asked: u32) -> bool {
    asked != 0 && held & asked == asked
}
