//! The transactions of sessions and batches, which the client's account pays for.

use alloy::primitives::{Address, Bytes};

use super::{ApprovalRequest, BatchRequest, terms::Request};
use crate::{Group, Receipt, Result, Store, Unsent};

impl Store {
    /// Opens the session on chain, after which anyone may submit its approval.
    pub async fn open_session(&self, request: &ApprovalRequest) -> Result<Receipt> {
        self.relay(request, &request.opening()).await
    }

    /// Submits an approval, in any wallet's encoding. If the session was never opened, only its requester can.
    pub async fn approve(
        &self,
        request: &ApprovalRequest,
        signer: Address,
        signature: Bytes,
    ) -> Result<Receipt> {
        self.relay(request, &self.approval_of(request, signer, signature).await?).await
    }

    /// Ends the session, opened or not, as its requester.
    pub async fn cancel_session(&self, request: &ApprovalRequest) -> Result<Receipt> {
        self.relay(request, &request.cancellation()).await
    }

    /// Submits a batch's approval, in any wallet's encoding, as its requester.
    pub async fn approve_batch(
        &self,
        request: &BatchRequest,
        signer: Address,
        signature: Bytes,
    ) -> Result<Receipt> {
        self.relay(request, &self.batch_approval_of(request, signer, signature).await?).await
    }

    /// Ends the batch as its requester, so that no signature of it can be used.
    pub async fn cancel_batch(&self, request: &BatchRequest) -> Result<Receipt> {
        self.group_of_batch(request).await?;
        self.relay(request, &request.cancellation()).await
    }

    /// What [`approve`](Self::approve) would send, for another wallet to send.
    pub async fn approval_of(
        &self,
        request: &ApprovalRequest,
        signer: Address,
        signature: Bytes,
    ) -> Result<Unsent> {
        self.normalized_approval(request, signer, &signature).await
    }

    /// What [`approve_batch`](Self::approve_batch) would send, for another wallet to send.
    pub async fn batch_approval_of(
        &self,
        request: &BatchRequest,
        signer: Address,
        signature: Bytes,
    ) -> Result<Unsent> {
        self.group_of_batch(request).await?;
        self.normalized_approval(request, signer, &signature).await
    }

    async fn normalized_approval(
        &self,
        request: &impl Request,
        signer: Address,
        signature: &[u8],
    ) -> Result<Unsent> {
        self.expect_ours(&request.terms())?;
        let signature =
            self.client().normalize_signature(request.digest_for(signer), signer, signature).await?;
        Ok(request.approval(signer, signature))
    }

    async fn relay(&self, request: &impl Request, transaction: &Unsent) -> Result<Receipt> {
        let terms = request.terms();
        self.expect_ours(&terms)?;
        Group::new(self.clone(), terms.group).send_timely(transaction).await
    }
}
