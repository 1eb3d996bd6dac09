//! Results go to standard output and all else to standard error. Both pass through here, where text from the chain
//! loses its power over the terminal.

pub(crate) mod qr;
pub(crate) mod sentences;
mod table;

use std::io::Write;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use roster_client::{Receipt, text};
use serde::Serialize;
use serde_json::{Value, json};

pub(crate) use self::table::table;
use crate::context::Context;

impl Context {
    /// Prints a command's result: `value` with `--json`, and otherwise `text`.
    pub(crate) fn print(&self, value: &impl Serialize, text: impl AsRef<str>) -> Result<()> {
        let result = if self.json { to_json(value)? } else { printable_lines(text.as_ref()) };
        Ok(writeln!(std::io::stdout(), "{result}")?)
    }

    /// Prints what a transaction did: in JSON, `fields` beside the receipt's.
    pub(crate) fn print_sent(&self, receipt: &Receipt, fields: Value, done: impl AsRef<str>) -> Result<()> {
        self.print(&merged(fields, receipt), format!("{} ({}).", done.as_ref(), cost(receipt)))
    }

    /// A [`note`] that only repeats what the JSON says.
    pub(crate) fn remark(&self, text: impl AsRef<str>) {
        if !self.json {
            note(text);
        }
    }
}

/// Tells the user something that is not the result.
pub(crate) fn note(text: impl AsRef<str>) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(std::io::stderr(), "{}", printable_lines(text.as_ref()));
}

pub(crate) fn printable_lines(text: &str) -> String {
    text.split('\n').map(text::printable).collect::<Vec<_>>().join("\n")
}

/// JSON in which unprintable characters are escapes, so that it is safe to show and still exact.
pub(crate) fn to_json(value: &impl Serialize) -> Result<String> {
    let json = serde_json::to_string(value)?;
    // Of ASCII, serde_json leaves only DEL unescaped.
    if json.is_ascii() && !json.contains('\x7f') {
        return Ok(json);
    }
    let escape =
        |c: char| if text::is_unprintable(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    Ok(json.chars().map(escape).collect())
}

/// The fields of two JSON objects in one.
pub(crate) fn merged(mut first: Value, second: &impl Serialize) -> Value {
    if let (Some(fields), Value::Object(more)) = (first.as_object_mut(), json!(second)) {
        fields.extend(more);
    }
    first
}

pub(crate) fn cost(receipt: &Receipt) -> String {
    format!("{} gas, transaction {}", grouped(receipt.gas_used), receipt.hash)
}

/// `1,234,567`.
pub(crate) fn grouped(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

/// `1 member`, `2 members`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number as u64), if number == 1 { "" } else { "s" })
}

/// A bar on standard error, if that is a terminal, until it is dropped.
pub(crate) fn progress_bar(doing: &str, unit: &str) -> ProgressBar {
    let template = format!("{doing} {{wide_bar}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left");
    let style = ProgressStyle::with_template(&template).expect("the template is valid");
    ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear)
}
