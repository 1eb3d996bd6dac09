//! Results go to standard output and all else to standard error.

use std::io::Write;

use anyhow::Result;
use serde::Serialize;

use crate::context::Context;

impl Context {
    /// Prints a command's result: `value` with `--json`, and otherwise `text`.
    pub(crate) fn print(&self, value: &impl Serialize, text: impl AsRef<str>) -> Result<()> {
        let mut stdout = std::io::stdout().lock();
        if self.json {
            writeln!(stdout, "{}", serde_json::to_string(value)?)?;
        } else {
            writeln!(stdout, "{}", text.as_ref())?;
        }
        Ok(())
    }
}

/// Tells the user something that is not the result.
pub(crate) fn note(text: impl AsRef<str>) {
    eprintln!("{}", text.as_ref());
}
