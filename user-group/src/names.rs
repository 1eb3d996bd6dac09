//! The names of the group and of its teams, each in two words. Text has no zero byte, so the padding tells the length.

use alloy_primitives::B256;
use roster_contracts::abi::{Count, EncodedString, Result, Str, ensure};
use roster_contracts::interface::IRosterErrors::InvalidName;
use roster_contracts::text;

use crate::state::name_slot;

/// The group's name is kept under a number that no team has.
pub(crate) const GROUP: u8 = u8::MAX;

/// Refuses what is no name.
pub(crate) fn set(holder: u8, Str(name): Str) -> Result {
    ensure::<InvalidName>(text::is_name(name), Count::of(name))?;
    for half in 0..2 {
        let bytes = name.chunks(32).nth(half.into()).unwrap_or_default();
        name_slot(holder, half).set(B256::right_padding_from(bytes));
    }
    Ok(())
}

pub(crate) fn get(holder: u8) -> EncodedString {
    let words = [name_slot(holder, 0).get().0, name_slot(holder, 1).get().0];
    let padded = words.as_flattened();
    let length = padded.iter().position(|&byte| byte == 0).unwrap_or(padded.len());
    Str(&padded[..length]).into()
}
