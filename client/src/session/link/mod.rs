//! The links behind QR codes, version 1, as docs/workspace-api.md defines them.

mod read;

use alloy::{primitives::Address, signers::local::PrivateKeySigner};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};

use super::{ApprovalRequest, BatchLink};

/// Why a link cannot be read or made. It never quotes the link, which may hold a key.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// It is some other text.
    #[error("this is not a Roster link")]
    NotALink,
    /// It is of another version.
    #[error("this link is of version {0}, and this release reads version 1; update Roster")]
    UnknownVersion(String),
    /// It breaks the format in the way given.
    #[error("the link is not valid: {0}")]
    Invalid(&'static str),
    /// It is a good link of the other kind.
    #[error("this link is {0}")]
    OtherKind(&'static str),
}

/// A guest's key. Whoever holds it is that guest, so its link is as secret as a password.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Invitation {
    /// The group's chain.
    pub chain_id: u64,
    /// The group.
    pub group: Address,
    /// The temporary account's key.
    pub key: PrivateKeySigner,
    /// Where the group's files are; may be empty.
    pub workspace_url: String,
}

/// What a link holds. It parses from a whole link or from its fragment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Link {
    /// A request for an approval.
    Approval(ApprovalRequest),
    /// An invitation for a guest.
    Invitation(Invitation),
    /// Where to fetch a batch to approve.
    Batch(BatchLink),
}

impl BatchLink {
    /// The link that opens this in the authenticator at a URL.
    pub fn link(&self, authenticator_url: &str) -> Result<String, LinkError> {
        let (chain_id, origin) = (self.chain_id.to_be_bytes(), with_length(&self.origin)?);
        write(
            authenticator_url,
            "b1",
            &[&chain_id, self.session_auth.as_slice(), self.id.as_slice(), &origin],
        )
    }
}

impl ApprovalRequest {
    /// The link that opens this request in the authenticator at a URL.
    pub fn link(&self, authenticator_url: &str) -> Result<String, LinkError> {
        let session = &self.session;
        let fields = [
            &self.chain_id.to_be_bytes()[..],
            self.session_auth.as_slice(),
            session.group.as_slice(),
            session.account.as_slice(),
            session.requester.as_slice(),
            &session.operation.to_be_bytes(),
            &session.expiresAt.to_be_bytes(),
            session.contentHash.as_slice(),
            session.previousHash.as_slice(),
            session.nonce.as_slice(),
            &with_length(&session.origin)?,
            &with_length(&session.resource)?,
        ];
        write(authenticator_url, "a1", &fields)
    }
}

impl Invitation {
    /// An invitation that names no workspace.
    pub fn new(chain_id: u64, group: Address, key: PrivateKeySigner) -> Self {
        Self { chain_id, group, key, workspace_url: String::new() }
    }

    /// The link that hands the key to the authenticator at a URL.
    pub fn link(&self, authenticator_url: &str) -> Result<String, LinkError> {
        let (key, url) = (self.key.to_bytes(), with_length(&self.workspace_url)?);
        write(
            authenticator_url,
            "i1",
            &[&self.chain_id.to_be_bytes(), self.group.as_slice(), key.as_slice(), &url],
        )
    }
}

fn with_length(text: &str) -> Result<Vec<u8>, LinkError> {
    let length = u16::try_from(text.len()).map_err(|_| LinkError::Invalid("it is too long"))?;
    Ok([&length.to_be_bytes(), text.as_bytes()].concat())
}

fn write(authenticator_url: &str, tag: &str, fields: &[&[u8]]) -> Result<String, LinkError> {
    let page = authenticator_url.split_once('#').map_or(authenticator_url, |(page, _)| page);
    let link = format!("{page}#{tag}.{}", URL_SAFE_NO_PAD.encode(fields.concat()));
    // Better to fail here than on somebody's phone.
    link.parse::<Link>().map(|_| link)
}
