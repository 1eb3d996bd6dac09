//! Keeps a cell from being run as a formula, in a way that can be undone.
//!
//! An apostrophe goes wherever a cell could begin with a formula's first character. That is at the start, and also after
//! each semicolon or tab: a spreadsheet that expects those as separators splits there, in spite of our quotes.

use std::borrow::Cow;

const SEPARATORS: [char; 2] = [';', '\t'];

fn could_be_formula(piece: &str) -> bool {
    let bare = piece.trim_start_matches(|c: char| c.is_whitespace() || c == '\'' || c == '"');
    bare.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

pub(super) fn defuse(cell: &str) -> Cow<'_, str> {
    if !could_be_formula(cell) && !SEPARATORS.iter().any(|&separator| cell.contains(separator)) {
        return Cow::Borrowed(cell);
    }
    let pieces = cell.split_inclusive(SEPARATORS);
    pieces.flat_map(|piece| [if could_be_formula(piece) { "'" } else { "" }, piece]).collect()
}

pub(super) fn restore(cell: &str) -> String {
    let pieces = cell.split_inclusive(SEPARATORS);
    pieces
        .map(|piece| piece.strip_prefix('\'').filter(|rest| could_be_formula(rest)).unwrap_or(piece))
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn no_piece_of_a_defused_cell_is_a_formula_and_restoring_undoes_it(cell in "[=+@;'\" \ta/-]{0,12}") {
            let defused = defuse(&cell);
            for piece in defused.split([';', '\t']) {
                prop_assert!(!piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']), "{defused}");
            }
            prop_assert_eq!(restore(&defused), cell);
        }
    }
}
