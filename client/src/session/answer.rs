//! The signer's talk with a site that asked. It goes to the origin in what is signed, and nowhere else.

use alloy::primitives::{Address, B256, Bytes, keccak256};
use roster_contracts::interface::Batch;
use serde::Deserialize;
use serde_json::{Value, json};
use url::Url;

use super::{ApprovalRequest, BatchJson, BatchLink, BatchRequest};
use crate::{Error, Result, http, origin::is_secure, text::printable};

/// A site may hand over a few dozen batches, each of a transaction's size in hex.
const MAX_REPLY_BYTES: usize = 8 << 20;
const MAX_MESSAGE_CHARACTERS: usize = 500;

/// One of the batches that a site asks to have approved together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BatchPart {
    /// The batch.
    pub request: BatchRequest,
    /// What the site will do off the chain on the strength of the signature, which covers these through the nonce.
    pub notes: Vec<Value>,
}

#[derive(Deserialize)]
struct Served {
    #[serde(with = "BatchJson")]
    batch: Batch,
    notes: Option<String>,
    salt: Option<B256>,
    #[serde(default)]
    more: Vec<Served>,
}

impl ApprovalRequest {
    /// The site to answer, if the origin is one: https, or http on loopback, spelled as a browser spells it, so that
    /// what a person is shown cannot differ from where the answer goes. Any other origin is only a label.
    pub fn site(&self) -> Option<Url> {
        site_of(&self.session.origin)
    }

    /// Hands an approval to the [`site`](Self::site), which submits it.
    pub async fn send_approval(&self, signer: Address, signature: &Bytes) -> Result<()> {
        approve(&self.session.origin, self.id(), signer, signature).await
    }

    /// Tells the [`site`](Self::site) that the request was declined. Nothing is signed.
    pub async fn send_decline(&self) -> Result<()> {
        post(&self.session.origin, "declines", json!({ "id": self.id() })).await
    }
}

impl BatchRequest {
    /// The site to answer, as for a [session](ApprovalRequest::site).
    pub fn site(&self) -> Option<Url> {
        site_of(&self.batch.origin)
    }

    /// Hands an approval to the [`site`](Self::site), which submits it.
    pub async fn send_approval(&self, signer: Address, signature: &Bytes) -> Result<()> {
        approve(&self.batch.origin, self.id(), signer, signature).await
    }

    /// Tells the [`site`](Self::site) that the request was declined. Nothing is signed.
    pub async fn send_decline(&self) -> Result<()> {
        post(&self.batch.origin, "declines", json!({ "id": self.id() })).await
    }
}

impl BatchLink {
    /// Gets the batch from its site. It fails if the site asks for more than the batch's calls.
    pub async fn fetch(&self) -> Result<BatchRequest> {
        match <[BatchPart; 1]>::try_from(self.fetch_parts().await?) {
            Ok([only]) if only.notes.is_empty() => Ok(only.request),
            _ => Err(self.unusable("it comes with notes or further parts, which must be shown too")),
        }
    }

    /// Gets the batch from its site, and any that follow it. Each is for the same group, and names this origin.
    pub async fn fetch_parts(&self) -> Result<Vec<BatchPart>> {
        let reply = exchange(&self.origin, &format!("batches/{}", self.id), None).await;
        let reply = reply.map_err(|reason| self.unusable(&reason))?;
        let mut first: Served =
            serde_json::from_slice(&reply).map_err(|_| self.unusable("its answer is no batch"))?;
        let (group, more) = (first.batch.group, std::mem::take(&mut first.more));
        let parts = std::iter::once(first).chain(more).map(|served| self.part(served, group));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        if parts[0].request.id() != self.id {
            return Err(self.unusable("it is not the batch that the link names"));
        }
        Ok(parts)
    }

    fn part(&self, Served { batch, notes, salt, .. }: Served, group: Address) -> Result<BatchPart> {
        if batch.origin != self.origin || batch.group != group {
            return Err(self.unusable("it names another site or group"));
        }
        let notes = match (notes, salt) {
            (None, _) => Vec::new(),
            (Some(notes), Some(salt))
                if keccak256([salt.as_slice(), notes.as_bytes()].concat()) == batch.nonce =>
            {
                serde_json::from_str(&notes).map_err(|_| self.unusable("its notes cannot be read"))?
            }
            _ => return Err(self.unusable("its notes are not those that would be signed")),
        };
        let request = BatchRequest { chain_id: self.chain_id, session_auth: self.session_auth, batch };
        Ok(BatchPart { request, notes })
    }

    fn unusable(&self, reason: &str) -> Error {
        Error::BadBatch { origin: printable(&self.origin).into_owned(), reason: reason.to_owned() }
    }
}

pub(super) fn site_of(origin: &str) -> Option<Url> {
    Url::parse(origin).ok().filter(|url| is_secure(url) && url.origin().ascii_serialization() == origin)
}

async fn approve(origin: &str, id: B256, signer: Address, signature: &Bytes) -> Result<()> {
    post(origin, "approvals", json!({ "id": id, "signer": signer, "signature": signature })).await
}

async fn post(origin: &str, route: &str, body: Value) -> Result<()> {
    let reply = exchange(origin, route, Some(body)).await;
    reply.map(drop).map_err(|reason| Error::Site { origin: origin.to_owned(), reason })
}

/// The site's reply, or why there is none. With a body it is a POST.
async fn exchange(origin: &str, route: &str, body: Option<Value>) -> Result<Vec<u8>, String> {
    let mut url = site_of(origin).ok_or("it is a label, not a web origin")?;
    url.set_path(&format!("/roster/v1/{route}"));
    let client = http::client_for(&url).map_err(http::describe)?;
    let request = match body {
        Some(body) => client.post(url).json(&body),
        None => client.get(url),
    };
    let response = request.send().await.map_err(http::describe)?;
    let status = response.status();
    let reply = http::read_at_most(response, MAX_REPLY_BYTES).await.map_err(http::describe)?;
    let reply = reply.ok_or("its answer is too long")?;
    if status.is_success() {
        return Ok(reply);
    }
    let reply: Value = serde_json::from_slice(&reply).unwrap_or_default();
    Err(match reply["error"]["message"].as_str() {
        Some(message) => printable(message).chars().take(MAX_MESSAGE_CHARACTERS).collect(),
        None => format!("HTTP {status}"),
    })
}
