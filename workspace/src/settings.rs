//! What the operator decides, and the combinations that are refused.

use std::{
    net::{Ipv4Addr, SocketAddr},
    num::NonZeroU32,
    ops::RangeInclusive,
    path::PathBuf,
};

use alloy::primitives::Address;
use roster_client::origin::is_secure;
use roster_contracts::{
    MAX_SESSION_SECONDS,
    text::{self, MAX_ORIGIN_BYTES},
};
use url::Url;

use crate::{StartError, Storage, database::REGISTER};

pub(crate) const NO_GROUP: &str = "no group to host: create one with --new-group, name one with --group or --groups-of, or try --sample on the dev chain";

/// The upper end stays five minutes short of the contract's limit, for a clock that is ahead of the chain's.
pub(crate) const SESSION_SECONDS: RangeInclusive<u64> = 1..=MAX_SESSION_SECONDS - 300;

/// How a workspace runs. Begin with [`Settings::new`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Port 0 takes any free one.
    pub listen: SocketAddr,
    /// Holds the sessions and the index, and the files unless `storage` says otherwise.
    pub data_dir: PathBuf,
    /// Where the files are kept.
    pub storage: Storage,
    /// The groups to host.
    pub groups: Vec<Address>,
    /// Every group that one of these accounts owns is hosted too.
    pub groups_of: Vec<Address>,
    /// Create a group of this name unless the workspace has one, and host it. Its first owner claims it by a link.
    pub new_group: Option<String>,
    /// On the dev chain only: create a sample group, hand out its keys and host every group.
    pub sample: bool,
    /// The origin at which browsers and phones reach the server, unless that is this computer's loopback.
    pub public_url: Option<Url>,
    /// Where QR codes lead, unless that is the server's own copy of the authenticator.
    pub authenticator_url: Option<Url>,
    /// Take each caller's address from the last entry of `X-Forwarded-For`.
    pub behind_proxy: bool,
    /// A folder with `workspace/` and `authenticator/`, served in place of the built-in pages.
    pub pages: Option<PathBuf>,
    /// How long a session waits for its approval.
    pub session_seconds: u64,
    /// What callers may use.
    pub limits: Limits,
}

/// Bounds on disk, gas and requests.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The largest file.
    pub file_bytes: u64,
    /// The most that one group may keep, all versions counted.
    pub group_bytes: u64,
    /// For each network address.
    pub requests_per_minute: NonZeroU32,
    /// For each signer. Every approval costs the relayer one transaction.
    pub approvals_per_hour: NonZeroU32,
    /// The execution gas of each approval, beyond what a batch's calls need. A signer that is a contract chooses how
    /// much checking its signature costs.
    pub approval_gas: u64,
    /// The wei that the relayer spends for one group in any 24 hours.
    pub group_budget: u128,
}

impl Limits {
    /// The limits of [`Settings::new`].
    pub const DEFAULT: Self = Self {
        file_bytes: 2 << 30,
        group_bytes: 50 << 30,
        requests_per_minute: NonZeroU32::new(3000).unwrap(),
        approvals_per_hour: NonZeroU32::new(600).unwrap(),
        approval_gas: 5_000_000,
        group_budget: 50_000_000_000_000_000,
    };
}

impl Settings {
    /// The port of [`Settings::new`].
    pub const DEFAULT_PORT: u16 = 8787;
    /// The session length of [`Settings::new`].
    pub const DEFAULT_SESSION_SECONDS: u64 = 300;

    /// A workspace on loopback that keeps everything in `data_dir` and hosts no group yet.
    pub fn new(data_dir: impl Into<PathBuf>) -> Self {
        let data_dir = data_dir.into();
        Self {
            listen: (Ipv4Addr::LOCALHOST, Self::DEFAULT_PORT).into(),
            storage: Storage::folder(data_dir.join("files")),
            data_dir,
            groups: Vec::new(),
            groups_of: Vec::new(),
            new_group: None,
            sample: false,
            public_url: None,
            authenticator_url: None,
            behind_proxy: false,
            pages: None,
            session_seconds: Self::DEFAULT_SESSION_SECONDS,
            limits: Limits::DEFAULT,
        }
    }

    pub(crate) fn check(&self) -> Result<(), StartError> {
        self.fault().map_or(Ok(()), |fault| Err(StartError::Settings(fault)))
    }

    pub(crate) fn names_a_group(&self) -> bool {
        self.sample || self.new_group.is_some() || !self.groups.is_empty() || !self.groups_of.is_empty()
    }

    fn fault(&self) -> Option<String> {
        // A group that an earlier start created is hosted without being named.
        if !self.names_a_group() && !self.data_dir.join(REGISTER).exists() {
            return Some(NO_GROUP.into());
        }
        if self.new_group.as_ref().is_some_and(|name| !text::is_name(name.as_bytes())) {
            return Some("a group's name has 1 to 64 bytes, and no control character".into());
        }
        if !SESSION_SECONDS.contains(&self.session_seconds) {
            return Some(format!("a session lasts 1 to {} seconds", SESSION_SECONDS.end()));
        }
        for url in self.public_url.iter().chain(&self.authenticator_url) {
            if !is_secure(url) {
                return Some(format!("{url} must be https: browsers and phones take http only on loopback"));
            }
            if url.query().is_some() || url.fragment().is_some() || url.authority().contains('@') {
                return Some("a public or authenticator URL takes no query, fragment or user name".into());
            }
        }
        match &self.public_url {
            Some(url) if url.path() != "/" || url.as_str().len() > MAX_ORIGIN_BYTES => {
                return Some(format!("{url} must be a site's root, such as https://files.example.org"));
            }
            None if !self.listen.ip().is_loopback() => {
                return Some(format!("listening on {} needs --public-url", self.listen.ip()));
            }
            _ => {}
        }
        let pages = self.pages.as_ref().filter(|folder| !folder.join("workspace/index.html").is_file());
        pages.map(|folder| format!("{} holds no workspace/index.html", folder.display()))
    }

    pub(crate) fn public_origin(&self) -> Option<String> {
        self.public_url.as_ref().map(|url| url.origin().ascii_serialization())
    }

    pub(crate) fn authenticator_for(&self, origin: &str) -> String {
        self.authenticator_url.as_ref().map_or_else(|| format!("{origin}/authenticator/"), Url::to_string)
    }
}
