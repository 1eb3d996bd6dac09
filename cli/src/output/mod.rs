//! Results go to standard output and all else to standard error. Both pass through here, where text from the chain
//! loses its power over the terminal.

pub(crate) mod event_rows;
pub(crate) mod events;
pub(crate) mod qr;
pub(crate) mod sentences;
mod table;

use std::io::Write;

use alloy::primitives::Address;
use anyhow::{Result, ensure};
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

    pub(crate) fn print_accounts(&self, accounts: &[Address]) -> Result<()> {
        self.print(&accounts, accounts.iter().map(Address::to_string).collect::<Vec<_>>().join("\n"))
    }

    /// Standard output stays empty, since a script may take each line of it for a transaction.
    pub(crate) fn print_nothing_to_do(&self, fields: Value, reason: &str) -> Result<()> {
        self.remark(format!("Nothing to do: {reason}."));
        if self.json { self.print(&fields, "") } else { Ok(()) }
    }

    /// Passes an outcome on. If it is unknown, what would be lost with the command is printed first.
    pub(crate) fn keeping<T>(
        &self,
        fields: &Value,
        kept: &str,
        outcome: roster_client::Result<T>,
    ) -> Result<T> {
        if let Some(hash) = outcome.as_ref().err().and_then(|error| error.unconfirmed()) {
            self.remark(
                "Keep this. It works if the transaction takes effect, and it is stored nowhere else:",
            );
            self.print(&merged(json!({ "transaction": hash, "unconfirmed": true }), fields), kept)?;
        }
        Ok(outcome?)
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

pub(crate) fn confirm(question: &str) -> Result<bool> {
    write!(std::io::stderr(), "{question} [y/N] ")?;
    let mut answer = String::new();
    ensure!(std::io::stdin().read_line(&mut answer)? > 0, "there is nobody to confirm it; use --yes");
    Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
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
    format!("{} gas{}, transaction {}", grouped(receipt.l2_gas()), for_l1(receipt.l1_gas), receipt.hash)
}

/// What the parent chain's fee adds to an amount of gas, if anything.
pub(crate) fn for_l1(gas: u64) -> String {
    if gas == 0 { String::new() } else { format!(" and {} for L1", grouped(gas)) }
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
