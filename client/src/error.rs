//! Every way in which the library fails, each with a sentence for people and a code for programs.

use std::path::PathBuf;

use alloy::{
    primitives::{Address, B256, U256, utils::format_ether},
    sol_types::SolError,
};

use crate::{Invitation, LinkError, Revert, sheet::BadRow};

/// A result whose error is this library's.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. None of these is a "no": a check that cannot find out returns an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message describes it and its fields")]
pub enum Error {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error("nothing was imported, because of these rows:{}", .0.iter().map(|row| format!("\n  {row}")).collect::<String>())]
    BadRows(Vec<BadRow>),
    #[error("nothing was migrated, because some would gain what they do not have today:{}", .0.iter().map(|gain| format!("\n  {gain}")).collect::<String>())]
    WouldGain(Vec<crate::migrate::Gain>),

    /// `node` is the URL's origin alone, because the rest often holds a provider's key.
    #[error("cannot reach the node at {node}: {reason}")]
    Unreachable { node: String, reason: String },
    #[error("the node at {node} keeps limiting the rate of requests; try later or use another provider")]
    RateLimited { node: String },
    #[error("the node refused {method}: {message} (code {code})")]
    Rpc { method: String, code: i64, message: String },
    #[error("the node's answer to {method} makes no sense: {reason}")]
    BadAnswer { method: String, reason: String },
    #[error("wrong chain: the node is on chain {actual}, not on chain {expected}")]
    WrongChain { expected: u64, actual: u64 },
    #[error(
        "the last block at {node} is {} old, so its answers may be out of date. Check this machine's clock, or use another provider",
        crate::time::format_span(*age)
    )]
    StaleChain { node: String, age: u64 },
    #[error(
        "the node at {node} stays at block {head}, behind our own transaction in block {needed}; try again or use another provider"
    )]
    NodeBehind { node: String, head: u64, needed: u64 },

    #[error("this needs a key, and none was given")]
    NoKey,
    #[error("everyone knows the dev key, so it is refused on chain {chain_id}; use a key of your own")]
    DevKeyRefused { chain_id: u64 },
    #[error("cannot open the keystore {path}: {reason}")]
    Keystore { path: PathBuf, reason: String },
    #[error("the wallet did not sign: {reason}")]
    Signer { reason: String },
    #[error(
        "{account} is a contract wallet that is not deployed on this chain yet; send any transaction from it first"
    )]
    NotDeployed { account: Address },
    #[error("{account} cannot pay for this: its balance is {} ETH. Send it some ether", ether(*balance))]
    InsufficientFunds { account: Address, balance: U256 },
    #[error("the transaction needs {gas} gas to run, and the cap is {cap}")]
    OverGasCap { gas: u64, cap: u64 },
    #[error("{0}")]
    Reverted(Revert),
    #[error(
        "transaction {hash} was sent, but no receipt came. It may still take effect: look before you repeat it"
    )]
    Unconfirmed { hash: B256 },
    /// The guest may be live, so the invitation must be kept.
    #[error("{}", Self::Unconfirmed { hash: *hash })]
    UnconfirmedInvitation { hash: B256, invitation: Box<Invitation> },
    #[error("this is too much for one transaction; it takes {parts}")]
    TooLarge { parts: usize },

    #[error("{}", no_deployment(*chain_id, other_chains))]
    NoDeployment { chain_id: u64, other_chains: Vec<u64> },
    #[error("there is no GroupStore at {address} on chain {chain_id}: {reason}")]
    NotAStore { address: Address, chain_id: u64, reason: &'static str },
    #[error("the program at {program} has expired or is not active. Nothing is lost: run `roster keepalive`")]
    Inactive { program: Address },
    #[error("someone else wired the new store {store} first, so it must not be used; deploy again")]
    StoreTaken { store: Address },
    #[error("{address} is not a group of the store {store}")]
    UnknownGroup { address: Address, store: Address },
    #[error(
        "{group} is a version 1 group, and {what} came with version 2. A deployed contract cannot change: \
         docs/operations.md says how to move to a new group"
    )]
    NeedsVersion2 { group: Address, what: String },
    #[error(
        "this chain blocks the activation of programs: its owner has set ArbWasm.activationGas() to {gas}"
    )]
    ActivationBlocked { gas: u64 },
    #[error("the request names {named} as SessionAuth, but the trusted store's is {trusted}")]
    ForeignSessionAuth { named: Address, trusted: Address },
    #[error("{origin} did not take the answer: {reason}")]
    Site { origin: String, reason: String },
    #[error("cannot get the batch from {origin}: {reason}")]
    BadBatch { origin: String, reason: String },

    #[error("cannot use {path}: {reason}")]
    File { path: PathBuf, reason: String },
    #[error("{path} has format version {found}, and this release reads version {supported}; update Roster")]
    NewerFormat { path: PathBuf, found: u32, supported: u32 },
    #[error("the index failed: {reason}. It can be rebuilt with `roster reindex`")]
    Index { reason: String },
    #[error("the node's logs are incomplete: {reason}. Try again, and use another provider if this stays")]
    IncompleteHistory { reason: String },
}

impl Error {
    /// A name for the kind of failure that will not change.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Input(_) => "bad_input",
            Self::Link(_) => "bad_link",
            Self::BadRows(_) => "bad_rows",
            Self::WouldGain(_) => "would_gain",
            Self::Unreachable { .. } => "node_unreachable",
            Self::RateLimited { .. } => "rate_limited",
            Self::Rpc { .. } => "node_refused",
            Self::BadAnswer { .. } => "bad_answer",
            Self::WrongChain { .. } => "wrong_chain",
            Self::NoKey => "no_key",
            Self::DevKeyRefused { .. } => "dev_key_refused",
            Self::Keystore { .. } => "bad_keystore",
            Self::InsufficientFunds { .. } => "insufficient_funds",
            Self::OverGasCap { .. } => "over_gas_cap",
            Self::Reverted(_) => "reverted",
            Self::Unconfirmed { .. } | Self::UnconfirmedInvitation { .. } => "unconfirmed",
            Self::StaleChain { .. } => "stale_chain",
            Self::NodeBehind { .. } => "node_behind",
            Self::Signer { .. } => "signer_failed",
            Self::NotDeployed { .. } => "account_not_deployed",
            Self::TooLarge { .. } => "too_large",
            Self::NeedsVersion2 { .. } => "needs_version_2",
            Self::ActivationBlocked { .. } => "activation_blocked",
            Self::BadBatch { .. } => "bad_batch",
            Self::NoDeployment { .. } => "no_deployment",
            Self::NotAStore { .. } => "not_a_store",
            Self::Inactive { .. } => "program_inactive",
            Self::StoreTaken { .. } => "store_taken",
            Self::UnknownGroup { .. } => "unknown_group",
            Self::ForeignSessionAuth { .. } => "foreign_session_auth",
            Self::Site { .. } => "site_refused",
            Self::File { .. } => "bad_file",
            Self::NewerFormat { .. } => "newer_format",
            Self::Index { .. } => "bad_index",
            Self::IncompleteHistory { .. } => "incomplete_history",
        }
    }

    /// The revert, if a contract refused.
    pub fn revert(&self) -> Option<&Revert> {
        match self {
            Self::Reverted(revert) => Some(revert),
            _ => None,
        }
    }

    /// The contract's error, if it refused with an `E`.
    pub fn refusal<E: SolError>(&self) -> Option<E> {
        self.revert()?.decode()
    }

    /// The hash of the transaction, if its outcome is unknown.
    pub fn unconfirmed(&self) -> Option<B256> {
        match self {
            Self::Unconfirmed { hash } | Self::UnconfirmedInvitation { hash, .. } => Some(*hash),
            _ => None,
        }
    }

    /// The invitation, if the outcome of its delegation is unknown.
    pub fn invitation(&self) -> Option<&Invitation> {
        match self {
            Self::UnconfirmedInvitation { invitation, .. } => Some(invitation),
            _ => None,
        }
    }

    pub(crate) fn file(path: impl Into<PathBuf>, reason: impl ToString) -> Self {
        Self::File { path: path.into(), reason: reason.to_string() }
    }

    pub(crate) fn bad_answer(method: &str, reason: impl ToString) -> Self {
        Self::BadAnswer { method: method.to_owned(), reason: reason.to_string() }
    }
}

/// Something that a person typed or saved cannot be used. The message names the value and the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InputError(pub(crate) String);

impl InputError {
    /// Quotes the start of `value` and says what is wrong with it.
    pub(crate) fn about(value: &str, problem: impl std::fmt::Display) -> Self {
        const SHOWN: usize = 60;
        if crate::text::may_be_key(value) {
            return Self(format!("a value that is not shown, as it may be a private key, {problem}"));
        }
        let start: String = value.chars().take(SHOWN).collect();
        let more = if start.len() < value.len() { "…" } else { "" };
        Self(format!("\"{}{more}\" {problem}", crate::text::printable(&start)))
    }
}

fn ether(wei: U256) -> String {
    format_ether(wei).trim_end_matches('0').trim_end_matches('.').to_owned()
}

fn no_deployment(chain_id: u64, other_chains: &[u64]) -> String {
    let advice = "Run `roster deploy`, or name a store with --store";
    if other_chains.is_empty() {
        return format!("no deployment is saved for chain {chain_id}. {advice}");
    }
    let others = other_chains.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
    format!(
        "wrong chain? The node is on chain {chain_id}, and deployments are saved only for {others}. {advice}"
    )
}
