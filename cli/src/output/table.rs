//! Aligned columns, also where characters are wide.

use roster_client::text::printable;
use unicode_width::UnicodeWidthStr;

/// The rows under their header, or `when_empty` if there are none.
pub(crate) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
    when_empty: &str,
) -> String {
    let mut lines = vec![header.map(str::to_uppercase)];
    lines.extend(rows.into_iter().map(|row| row.map(|cell| printable(&cell).into_owned())));
    if lines.len() == 1 {
        return when_empty.to_owned();
    }
    let widths: [usize; N] =
        std::array::from_fn(|column| lines.iter().map(|line| line[column].width()).max().unwrap_or(0));
    let align = |line: &[String; N]| {
        let padded =
            line.iter().zip(widths).map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.width() + 2));
        padded.collect::<String>().trim_end().to_owned()
    };
    lines.iter().map(align).collect::<Vec<_>>().join("\n")
}
