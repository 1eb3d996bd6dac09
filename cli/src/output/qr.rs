//! QR codes drawn with half blocks.

use std::io::{IsTerminal, Write};

use anyhow::Result;
use qrcode::{EcLevel, QrCode, render::unicode::Dense1x2};

/// Draws the link's code. Blocks are the light modules, so a terminal is told to show them white on black.
pub(crate) fn draw(out: &mut (impl Write + IsTerminal), link: &str) -> Result<()> {
    let Ok(code) = QrCode::with_error_correction_level(link, EcLevel::L) else {
        return Ok(writeln!(out, "(The link is too long for a QR code.)")?);
    };
    let picture = code.render::<Dense1x2>().dark_color(Dense1x2::Light).light_color(Dense1x2::Dark).build();
    let (colors, reset) = if out.is_terminal() { ("\x1b[97;40m", "\x1b[0m") } else { ("", "") };
    Ok(picture.lines().try_for_each(|line| writeln!(out, "{colors}{line}{reset}"))?)
}
