//! What the chain's refusals and the node's failures mean to someone who is sharing a file.

use std::sync::atomic::{AtomicU64, Ordering};

use roster_client::{Error, InputError, Revert, rights, time};
use roster_contracts::interface::IRosterErrors::{
    CannotRemoveAdmin, CannotRevoke, IRosterErrorsErrors as Refusal, NotOwner, NotPendingOwner,
};

use crate::error::{Code, Problem};

const WARNING_INTERVAL_SECONDS: u64 = 30;

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        match &error {
            Error::Reverted(revert) => refused(revert),
            Error::UnknownGroup { .. } => Code::UnknownGroup.because(format!("{error}.")),
            Error::Input(_) => Code::BadRequest.because(format!("{error}.")),
            Error::Inactive { .. } => {
                Code::ChainRefused.because(format!("The chain cannot answer: {error}."))
            }
            Error::OverGasCap { .. } => {
                Code::ChainRefused.because(format!("The workspace will not pay: {error}."))
            }
            Error::InsufficientFunds { account, .. } => {
                warn_now_and_then(&error);
                Code::RelayerUnfunded.because(format!(
                    "The workspace cannot pay for the record: its account {account} needs ether."
                ))
            }
            Error::NeedsVersion2 { .. } => Code::OldGroup.because(sentence(&error)),
            Error::TooLarge { .. } => Code::TooLarge.because(sentence(&error)),
            Error::NotDeployed { .. } => Code::InvalidSignature.because(sentence(&error)),
            Error::Rpc { .. }
            | Error::BadAnswer { .. }
            | Error::Unconfirmed { .. }
            | Error::IncompleteHistory { .. } => unreachable(&error),
            _ if error.is_transient() => unreachable(&error),
            _ => Problem::internal(error),
        }
    }
}

impl From<InputError> for Problem {
    fn from(error: InputError) -> Self {
        Error::from(error).into()
    }
}

fn unreachable(error: &Error) -> Problem {
    warn_now_and_then(error);
    Code::NodeUnreachable.because("The workspace cannot reach the chain just now.")
}

/// The library's messages are clauses, and the workspace's are sentences.
fn sentence(error: &Error) -> String {
    let mut text = format!("{error}.");
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

fn refused(revert: &Revert) -> Problem {
    match revert.roster() {
        Some(Refusal::PermissionDenied(denied)) => {
            let verb = rights::format(denied.rights);
            Problem::denied(denied.account, format!("{} may not {verb} {}.", denied.account, denied.resource))
        }
        Some(
            Refusal::NotOwner(NotOwner { caller, .. })
            | Refusal::NotPendingOwner(NotPendingOwner { caller, .. })
            | Refusal::CannotRevoke(CannotRevoke { caller, .. })
            | Refusal::CannotRemoveAdmin(CannotRemoveAdmin { caller, .. }),
        ) => Problem::denied(caller, format!("The chain refused: {revert}.")),
        Some(Refusal::ContentChanged(changed)) => Problem::conflict(&changed.resource, changed.actual),
        Some(Refusal::SessionExpired(_)) => Problem::expired(),
        refusal => {
            let code = match refusal {
                Some(Refusal::InvalidSignature(_)) => Code::InvalidSignature,
                Some(Refusal::WrongSigner(_)) => Code::WrongSigner,
                Some(Refusal::WrongSessionStatus(_)) => Code::WrongState,
                _ => Code::ChainRefused,
            };
            code.because(format!("The chain refused: {revert}."))
        }
    }
}

/// While the node is away every page's every poll fails, and one line says as much as a thousand.
fn warn_now_and_then(error: &Error) {
    static LAST: AtomicU64 = AtomicU64::new(0);
    let now = time::clock();
    let due = |last: u64| (now >= last + WARNING_INTERVAL_SECONDS).then_some(now);
    if LAST.fetch_update(Ordering::Relaxed, Ordering::Relaxed, due).is_ok() {
        eprintln!("warning: {error}");
    }
}
