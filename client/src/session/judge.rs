//! Whether a request would be approved. The contracts are asked, in calls that cost nothing.
//!
//! A provider may answer those for the last block's time, so the time alone is judged here.

use alloy::primitives::{Address, B256, Bytes};
use roster_contracts::{
    SessionStatus,
    interface::{IRosterErrors::*, ISessionAuth, Session},
};

use super::{
    ApprovalRequest, BatchRequest, signature,
    terms::{Request, Terms},
};
use crate::{Error, Group, Moment, Resource, Result, Revert, Store};

impl Store {
    /// The request's group, if the request is for this chain, this store's SessionAuth and one of its groups.
    pub async fn group_of(&self, request: &ApprovalRequest) -> Result<Group> {
        self.group_in(&request.terms()).await
    }

    /// [`group_of`](Self::group_of), and also fails unless the session can still be approved.
    pub async fn review(&self, request: &ApprovalRequest) -> Result<Group> {
        let group = self.group_of(request).await?;
        admit(&group, request, request.session.account).await.map(|()| group)
    }

    /// [`review`](Self::review), and also fails unless `signer` may approve the request now.
    pub async fn review_for(&self, request: &ApprovalRequest, signer: Address) -> Result<Group> {
        let group = self.group_of(request).await?;
        admit(&group, request, signer).await?;
        require_right(&group, &request.session, signer).await.map(|()| group)
    }

    /// Whether the requester's [`approve`](Self::approve) would succeed now, within the client's gas cap.
    pub async fn simulate_approval(
        &self,
        request: &ApprovalRequest,
        signer: Address,
        signature: Bytes,
    ) -> Result<()> {
        let group = self.group_of(request).await?;
        simulate(&group, request, signer, &signature).await?;
        require_right(&group, &request.session, signer).await
    }

    /// The batch's group, if this store vouches for it and the batch can still be approved.
    pub async fn review_batch(&self, request: &BatchRequest) -> Result<Group> {
        let group = self.group_of_batch(request).await?;
        admit(&group, request, request.batch.account).await.map(|()| group)
    }

    /// [`review_batch`](Self::review_batch), and also fails unless each call would succeed for `signer`.
    pub async fn review_batch_for(&self, request: &BatchRequest, signer: Address) -> Result<Group> {
        let group = self.group_of_batch(request).await?;
        admit(&group, request, signer).await?;
        rehearse_effect(&group, request, signer).await.map(|()| group)
    }

    /// Whether the requester's [`approve_batch`](Self::approve_batch) would succeed now, within the client's gas cap.
    ///
    /// Like any [simulation](crate::Client::simulate) it is advice: the transaction decides.
    pub async fn simulate_batch(
        &self,
        request: &BatchRequest,
        signer: Address,
        signature: Bytes,
    ) -> Result<()> {
        simulate(&self.group_of_batch(request).await?, request, signer, &signature).await
    }

    /// Where a session or a batch stands, and who approved it.
    pub async fn session_status(&self, id: B256) -> Result<(SessionStatus, Option<Address>)> {
        let answer = self.client().call(self.session_auth(), &ISessionAuth::sessionOfCall { id }).await?;
        let status = SessionStatus::from_u8(answer.status);
        let status =
            status.ok_or_else(|| Error::bad_answer("eth_call", "there is no such session status"))?;
        Ok((status, Some(answer.signer).filter(|signer| !signer.is_zero())))
    }

    /// [`group_of`](Self::group_of) for a batch.
    pub async fn group_of_batch(&self, request: &BatchRequest) -> Result<Group> {
        let group = self.group_in(&request.terms()).await?;
        group.require_version_2("signed batches").await.map(|()| group)
    }

    async fn group_in(&self, terms: &Terms) -> Result<Group> {
        self.expect_ours(terms)?;
        self.group(terms.group).await
    }

    pub(super) fn expect_ours(&self, terms: &Terms) -> Result<()> {
        self.client().expect_chain(terms.chain_id)?;
        let (named, trusted) = (terms.session_auth, self.session_auth());
        if named == trusted { Ok(()) } else { Err(Error::ForeignSessionAuth { named, trusted }) }
    }
}

/// SessionAuth looks at the signature last, so when it refuses only that, all else is in order.
async fn admit(group: &Group, request: &impl Request, signer: Address) -> Result<()> {
    let (client, terms) = (group.client(), request.terms());
    let at = client.present().await?;
    match client.rehearse_at(at, terms.requester, &request.approval(signer, signature::NOBODYS)).await {
        Err(error) if error.refusal::<InvalidSignature>().is_some() => {}
        Err(error) if group.is_refused_for_the_past(&error).await? => require_signer(&terms, signer)?,
        outcome => outcome?,
    }
    require_unexpired(&terms, at)
}

async fn simulate(group: &Group, request: &impl Request, signer: Address, signature: &[u8]) -> Result<()> {
    let (client, terms, digest) = (group.client(), request.terms(), request.digest_for(signer));
    let (signature, at) =
        tokio::try_join!(client.normalize_signature(digest, signer, signature), client.present())?;
    match client.rehearse_at(at, terms.requester, &request.approval(signer, signature.clone())).await {
        // The contract stopped early, so the rest is asked piece by piece.
        Err(error) if group.is_refused_for_the_past(&error).await? => {
            require_signer(&terms, signer)?;
            if !group.store().verify_signature(digest, signer, &signature).await? {
                return refuse(InvalidSignature { signer });
            }
            rehearse_effect(group, request, signer).await?;
        }
        outcome => outcome?,
    }
    require_unexpired(&terms, at)
}

/// Calls the group as SessionAuth would after a good signature.
async fn rehearse_effect(group: &Group, request: &impl Request, signer: Address) -> Result<()> {
    group
        .rehearse_calls(group.store().session_auth(), request.calls(), |calls| request.effect(signer, calls))
        .await
}

/// Unlike a rehearsal, a check proves that it is for the present time.
async fn require_right(group: &Group, session: &Session, account: Address) -> Result<()> {
    let Session { resource, operation, .. } = session.clone();
    if group.check(account, &Resource::exact(&resource)?, operation).await? {
        return Ok(());
    }
    refuse(PermissionDenied { account, resource, rights: operation })
}

fn require_signer(&Terms { account, .. }: &Terms, signer: Address) -> Result<()> {
    if account.is_zero() || account == signer { Ok(()) } else { refuse(WrongSigner { signer, account }) }
}

fn require_unexpired(&Terms { expires_at, .. }: &Terms, at: Moment) -> Result<()> {
    if at.time < expires_at {
        Ok(())
    } else {
        refuse(SessionExpired { expiresAt: expires_at, currentTime: at.time })
    }
}

fn refuse(error: impl alloy::sol_types::SolError) -> Result<()> {
    Err(Error::Reverted(Revert::of(error)))
}
