//! What a link asks to have approved: one operation, or a batch.

use alloy::primitives::{Address, B256, Bytes};
use roster_client::{ApprovalRequest, BatchRequest, Client, Group, Link, Receipt, Result, Store, Unsent};
use serde_json::Value;

pub(crate) enum Request {
    Session(ApprovalRequest),
    /// With the notes of what its site will do off the chain.
    Batch(BatchRequest, Vec<Value>),
}

/// The same expression for either kind.
macro_rules! either {
    ($request:expr, $inner:ident => $expression:expr) => {
        match $request {
            Request::Session($inner) => $expression,
            Request::Batch($inner, _) => $expression,
        }
    };
}

impl Request {
    /// The one that the link names.
    pub(crate) async fn of(link: &str) -> Result<Self> {
        Ok(Self::all_of(link).await?.swap_remove(0))
    }

    /// That one, and the batches that follow it. A batch's link holds only its id, so its site is asked for the rest.
    pub(crate) async fn all_of(link: &str) -> Result<Vec<Self>> {
        let Link::Batch(batch) = link.parse()? else { return Ok(vec![Self::Session(link.parse()?)]) };
        Ok(batch.fetch_parts().await?.into_iter().map(|part| Self::Batch(part.request, part.notes)).collect())
    }

    pub(crate) fn id(&self) -> B256 {
        either!(self, request => request.id())
    }

    pub(crate) fn digest(&self, signer: Address) -> B256 {
        either!(self, request => request.digest(signer))
    }

    pub(crate) fn is_from_site(&self) -> bool {
        either!(self, request => request.site().is_some())
    }

    /// Its group, its origin, its requester and its end.
    pub(crate) fn terms(&self) -> (Address, &str, Address, u64) {
        match self {
            Self::Session(ApprovalRequest { session: it, .. }) => {
                (it.group, &it.origin, it.requester, it.expiresAt)
            }
            Self::Batch(BatchRequest { batch: it, .. }, _) => {
                (it.group, &it.origin, it.requester, it.expiresAt)
            }
        }
    }

    /// Fails unless it is for this chain and this store.
    pub(crate) async fn group_in(&self, store: &Store) -> Result<Group> {
        match self {
            Self::Session(request) => store.group_of(request).await,
            Self::Batch(request, _) => store.group_of_batch(request).await,
        }
    }

    pub(crate) async fn review(&self, store: &Store) -> Result<Group> {
        match self {
            Self::Session(request) => store.review(request).await,
            Self::Batch(request, _) => store.review_batch(request).await,
        }
    }

    pub(crate) async fn review_for(&self, store: &Store, signer: Address) -> Result<Group> {
        match self {
            Self::Session(request) => store.review_for(request, signer).await,
            // One that holds only notes never reaches the contract.
            Self::Batch(request, _) if request.batch.calls.is_empty() => store.review_batch(request).await,
            Self::Batch(request, _) => store.review_batch_for(request, signer).await,
        }
    }

    pub(crate) async fn sign(&self, client: &Client) -> Result<Bytes> {
        match self {
            Self::Session(request) => client.sign_request(request).await,
            Self::Batch(request, _) => client.sign_batch(request).await,
        }
    }

    pub(crate) async fn send_approval(&self, signer: Address, signature: &Bytes) -> Result<()> {
        either!(self, request => request.send_approval(signer, signature).await)
    }

    pub(crate) async fn send_decline(&self) -> Result<()> {
        either!(self, request => request.send_decline().await)
    }

    pub(crate) async fn submit(&self, store: &Store, signer: Address, signature: Bytes) -> Result<Receipt> {
        match self {
            Self::Session(request) => store.approve(request, signer, signature).await,
            Self::Batch(request, _) => store.approve_batch(request, signer, signature).await,
        }
    }

    pub(crate) async fn submission(
        &self,
        store: &Store,
        signer: Address,
        signature: Bytes,
    ) -> Result<Unsent> {
        match self {
            Self::Session(request) => store.approval_of(request, signer, signature).await,
            Self::Batch(request, _) => store.batch_approval_of(request, signer, signature).await,
        }
    }

    pub(crate) fn cancellation(&self) -> Unsent {
        either!(self, request => request.cancellation())
    }

    /// The link without an authenticator's address.
    pub(crate) fn fragment(&self) -> Result<String> {
        Ok(either!(self, request => request.link(""))?)
    }
}
