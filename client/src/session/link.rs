//! The links behind QR codes, version 1, as docs/workspace-api.md defines them.

use std::str::FromStr;

use alloy::{primitives::Address, signers::local::PrivateKeySigner};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use roster_contracts::{interface::Session, path, text};

use super::{ApprovalRequest, BatchLink, answer::site_of};

const MAX_FRAGMENT_BYTES: usize = 4096;
const MAX_URL_BYTES: usize = 1024;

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

impl FromStr for Link {
    type Err = LinkError;

    fn from_str(link: &str) -> Result<Self, LinkError> {
        let fragment = link.split_once('#').map_or(link, |(_, fragment)| fragment).trim();
        let (tag, payload) = fragment.split_once('.').ok_or(LinkError::NotALink)?;
        let version = tag.strip_prefix(['a', 'b', 'i', 'j']).ok_or(LinkError::NotALink)?;
        if !(1..=9).contains(&version.len()) || !version.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(LinkError::NotALink);
        }
        if version != "1" {
            return Err(LinkError::UnknownVersion(version.to_owned()));
        }
        require(fragment.len() <= MAX_FRAGMENT_BYTES, "it is too long")?;
        let bytes =
            URL_SAFE_NO_PAD.decode(payload).map_err(|_| LinkError::Invalid("it was changed in copying"))?;
        let mut fields = Fields(&bytes);
        let link = match tag {
            "a1" => Self::Approval(fields.approval()?),
            "b1" => Self::Batch(fields.batch()?),
            "i1" => Self::Invitation(fields.invitation()?),
            _ => return Err(LinkError::OtherKind("for joining a workspace; open it in the authenticator")),
        };
        require(fields.0.is_empty(), "it has bytes after its end")?;
        Ok(link)
    }
}

impl FromStr for ApprovalRequest {
    type Err = LinkError;

    fn from_str(link: &str) -> Result<Self, LinkError> {
        match link.parse()? {
            Link::Approval(request) => Ok(request),
            Link::Invitation(_) => Err(LinkError::OtherKind("an invitation, not a request for approval")),
            Link::Batch(_) => Err(LinkError::OtherKind("a batch's, not a single operation's")),
        }
    }
}

impl FromStr for Invitation {
    type Err = LinkError;

    fn from_str(link: &str) -> Result<Self, LinkError> {
        match link.parse()? {
            Link::Invitation(invitation) => Ok(invitation),
            _ => Err(LinkError::OtherKind("a request for approval, not an invitation")),
        }
    }
}

impl FromStr for BatchLink {
    type Err = LinkError;

    fn from_str(link: &str) -> Result<Self, LinkError> {
        match link.parse()? {
            Link::Batch(batch) => Ok(batch),
            _ => Err(LinkError::OtherKind("not a batch's")),
        }
    }
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), LinkError> {
    if holds { Ok(()) } else { Err(LinkError::Invalid(otherwise)) }
}

/// The part of a payload that is not read yet.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    const CUT_SHORT: LinkError = LinkError::Invalid("it was cut short");

    fn approval(&mut self) -> Result<ApprovalRequest, LinkError> {
        let (chain_id, session_auth) = (u64::from_be_bytes(self.take()?), self.take()?.into());
        let session = Session {
            group: self.take()?.into(),
            account: self.take()?.into(),
            requester: self.take()?.into(),
            operation: u32::from_be_bytes(self.take()?),
            expiresAt: u64::from_be_bytes(self.take()?),
            contentHash: self.take()?.into(),
            previousHash: self.take()?.into(),
            nonce: self.take()?.into(),
            origin: self.text()?,
            resource: self.text()?,
        };
        require(
            text::is_origin(session.origin.as_bytes()),
            "its origin is over 256 bytes or has a control character",
        )?;
        require(path::check(session.resource.as_bytes()).is_ok(), "its path is not in canonical form")?;
        Ok(ApprovalRequest { chain_id, session_auth, session })
    }

    fn batch(&mut self) -> Result<BatchLink, LinkError> {
        let (chain_id, session_auth) = (u64::from_be_bytes(self.take()?), self.take()?.into());
        let (id, origin) = (self.take()?.into(), self.text()?);
        let is_site = text::is_origin(origin.as_bytes()) && site_of(&origin).is_some();
        require(is_site, "its origin is no site to fetch the batch from")?;
        Ok(BatchLink { chain_id, session_auth, id, origin })
    }

    fn invitation(&mut self) -> Result<Invitation, LinkError> {
        let (chain_id, group) = (u64::from_be_bytes(self.take()?), self.take()?.into());
        let key = PrivateKeySigner::from_bytes(&self.take()?.into());
        let key = key.map_err(|_| LinkError::Invalid("its key is not a valid one"))?;
        let workspace_url = self.text()?;
        let is_url_text = workspace_url.len() <= MAX_URL_BYTES && text::is_text(workspace_url.as_bytes());
        require(is_url_text, "its workspace URL is over 1,024 bytes or has a control character")?;
        Ok(Invitation { chain_id, group, key, workspace_url })
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N], LinkError> {
        let (field, rest) = self.0.split_first_chunk().ok_or(Self::CUT_SHORT)?;
        self.0 = rest;
        Ok(*field)
    }

    fn text(&mut self) -> Result<String, LinkError> {
        let length = usize::from(u16::from_be_bytes(self.take()?));
        let bytes = self.0.split_off(..length).ok_or(Self::CUT_SHORT)?;
        String::from_utf8(bytes.to_vec()).map_err(|_| LinkError::Invalid("its text is not UTF-8"))
    }
}
