//! Reads a link. It has one spelling, and any other is refused.

use std::str::FromStr;

use alloy::signers::local::PrivateKeySigner;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use roster_contracts::{interface::Session, path, text};

use super::{Invitation, Link, LinkError};
use crate::session::{ApprovalRequest, BatchLink, answer::site_of};

const MAX_FRAGMENT_BYTES: usize = 4096;
const MAX_URL_BYTES: usize = 1024;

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
