//! Beginning a session: what is sure to fail is refused before anyone reaches for a phone.

use std::{net::IpAddr, sync::Arc};

use alloy::primitives::{Address, B256};
use roster_client::{ANY_CONTENT, ApprovalRequest, Group, Resource, Work, time};
use serde::Deserialize;

use super::{
    entry::Entry,
    model::{Kind, Progress, Terms},
};
use crate::{
    App,
    error::{Code, Problem, Result},
    settings::SESSION_SECONDS,
    sha256,
    storage::Blob,
};

/// The slowest line, in bytes a second, on which an upload still arrives before its session ends.
const SLOWEST_UPLOAD: u64 = 256 << 10;

/// What a browser asks for.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Request {
    pub(crate) kind: Kind,
    pub(crate) group: Address,
    pub(crate) path: String,
    pub(crate) hash: B256,
    pub(crate) size: Option<u64>,
    pub(crate) previous_hash: Option<B256>,
    pub(crate) account: Option<Address>,
}

/// The circumstances of a [`Request`].
pub(crate) struct Occasion {
    pub(crate) origin: String,
    pub(crate) caller: Option<IpAddr>,
    /// How long to wait for the approval.
    pub(crate) seconds: u64,
}

impl App {
    /// The new session, and the secret that binds it to its browser.
    pub(crate) async fn begin(
        self: &Arc<Self>,
        asked: Request,
        occasion: Occasion,
    ) -> Result<(Arc<Entry>, B256)> {
        let work = asked.work()?;
        let size = if asked.kind == Kind::Upload { self.allowed_size(asked.size)? } else { 0 };
        let group = self.hosted(asked.group).await?;
        match asked.kind {
            Kind::Download => self.check_stored(&group, &work).await?,
            Kind::Upload | Kind::Delete => check_unchanged(&group, &work).await?,
        }
        self.files.check_room(asked.group, size).await?;

        let seconds = (occasion.seconds + size / SLOWEST_UPLOAD).min(*SESSION_SECONDS.end());
        let mut request = group.request(work, &occasion.origin, seconds).await?;
        let secret = B256::random();
        request.session.nonce = sha256(secret);
        request.session.account = asked.account.unwrap_or_default();
        let lead = (request.session.expiresAt - seconds).saturating_sub(time::clock());
        let terms = Terms { id: request.id(), kind: asked.kind, session: request.session, size, lead };
        self.sessions.check_room(occasion.caller)?;
        Ok((self.track(terms, Progress::default(), occasion.caller), secret))
    }

    pub(crate) fn request_of(&self, terms: &Terms) -> ApprovalRequest {
        let (chain_id, session_auth) = (self.client().chain_id(), self.store.session_auth());
        ApprovalRequest { chain_id, session_auth, session: terms.session.clone() }
    }

    pub(crate) fn link(&self, terms: &Terms) -> Result<String> {
        let authenticator = self.settings.authenticator_for(&terms.session.origin);
        self.request_of(terms).link(&authenticator).map_err(Problem::internal)
    }

    fn allowed_size(&self, size: Option<u64>) -> Result<u64> {
        let (size, limit) = (
            size.ok_or(Code::BadRequest.because("An upload needs a size."))?,
            self.settings.limits.file_bytes,
        );
        if size > limit {
            return Err(
                Code::TooLarge.because(format!("The file has {size} bytes, and the limit here is {limit}."))
            );
        }
        Ok(size)
    }

    async fn check_stored(self: &Arc<Self>, group: &Group, work: &Work) -> Result<()> {
        let blob = Blob { group: group.address(), path: &work.resource, hash: work.content_hash };
        let is_held = self.files.catalog(blob.group).await?.size_of(&blob).is_some();
        if is_held && self.is_version(blob).await? {
            return Ok(());
        }
        Err(Code::NotStored.because(format!("This workspace does not hold that version of {}.", blob.path)))
    }
}

async fn check_unchanged(group: &Group, work: &Work) -> Result<()> {
    let current = group.content_of(&work.resource).await?;
    if current == work.previous_hash { Ok(()) } else { Err(Problem::conflict(&work.resource, current)) }
}

impl Request {
    fn work(&self) -> Result<Work> {
        let path = Resource::exact(&self.path).map_err(|fault| Code::BadPath.because(format!("{fault}.")))?;
        let previous = self.previous_hash.unwrap_or_default();
        if path == Resource::root() {
            return Err(Code::BadPath.because("/ is a folder, not a file."));
        }
        // Zero would turn an upload into a deletion, and all ones would overwrite a version that nobody saw.
        if self.hash.is_zero() || self.hash == ANY_CONTENT || previous == ANY_CONTENT {
            return Err(Code::BadRequest.because("A hash must be the SHA-256 of a version of the file."));
        }
        Ok(match self.kind {
            // It would look like the composed name, and yet be another file with other rights.
            Kind::Upload if previous.is_zero() && self.path.parse().as_ref() != Ok(&path) => {
                return Err(
                    Code::BadPath.because("A new file's path must be in Unicode's composed form (NFC).")
                );
            }
            Kind::Upload => Work::write(path, self.hash, previous),
            Kind::Download => Work::read(path, self.hash),
            Kind::Delete => Work::write(path, B256::ZERO, self.hash),
        })
    }
}
