//! Exit statuses, as grep has them: 0 for done or yes, 1 for no, and 2 for any failure.

use std::{fmt, io, process::ExitCode};

use anyhow::Result;
use clap::error::{ContextKind, ContextValue};
use roster_client::{Error, InputError, LinkError, text::may_be_key};
use serde_json::json;

use crate::output;

/// What a shell reports for a program whose reader has gone.
const BROKEN_PIPE: u8 = 141;

/// A command found out, printed its answer, and the answer was no.
#[derive(Debug)]
struct No;

impl fmt::Display for No {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no")
    }
}

impl std::error::Error for No {}

/// Ends a command with status 0 for yes and 1 for no.
pub(crate) fn answer(yes: bool) -> Result<()> {
    if yes { Ok(()) } else { Err(No.into()) }
}

/// Prints help or a usage error, and chooses the status.
pub(crate) fn usage(mut usage: clap::Error) -> ExitCode {
    for part in [ContextKind::InvalidValue, ContextKind::InvalidArg, ContextKind::InvalidSubcommand] {
        if usage.get(part).is_some_and(|value| may_be_key(&value.to_string())) {
            usage.insert(part, ContextValue::String("(not shown: it may be a private key)".into()));
        }
    }
    let _ = usage.print();
    // In `roster check "$WHO" "$FILE" read`, a file named -h must not turn the help's success into a yes.
    let words: Vec<_> = std::env::args_os().collect();
    let question = words.iter().position(|word| {
        ["check", "can-call", "explain", "verify", "status"].iter().any(|name| word == name)
    });
    let has_arguments = question.is_some_and(|at| words.len() > at + 2);
    if usage.use_stderr() || has_arguments { ExitCode::from(2) } else { ExitCode::SUCCESS }
}

/// Reports a command's failure, if it failed, and chooses the status.
pub(crate) fn status(outcome: Result<()>, as_json: bool) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if error.is::<No>() {
        return ExitCode::from(1);
    }
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::from(BROKEN_PIPE);
    }
    let message = format!("{error:#}");
    let mut report = json!({ "code": code(&error), "message": message });
    match error.downcast_ref() {
        Some(Error::BadRows(rows)) => report["rows"] = json!(rows),
        Some(Error::WouldGain(gains)) => report["gains"] = json!(gains),
        _ => {}
    }
    if let Some(hash) = error.downcast_ref().and_then(Error::unconfirmed) {
        report["transaction"] = json!(hash);
    }
    let report = output::to_json(&json!({ "error": report })).ok().filter(|_| as_json);
    output::note(report.unwrap_or(format!("error: {message}")));
    ExitCode::from(2)
}

fn code(error: &anyhow::Error) -> &'static str {
    match error.downcast_ref::<Error>() {
        Some(error) => error.code(),
        None if error.is::<InputError>() => "bad_input",
        None if error.is::<LinkError>() => "bad_link",
        None => "failed",
    }
}
