//! Sessions: one party asks for an operation, a member approves it with a signature, and anyone may pay for it.

mod answer;
mod link;

use alloy::{
    primitives::{Address, B256, Bytes, Signature, U256},
    signers::{SignerSync, local::PrivateKeySigner},
    sol_types::SolCall,
};
use roster_contracts::{
    MAX_SESSION_SECONDS, SessionStatus, eip712,
    interface::{IRosterErrors, ISessionAuth, Session},
};

pub use self::link::{Invitation, Link, LinkError};
use crate::{ANY_CONTENT, Error, Group, Receipt, Resource, Result, Revert, Store, Work, rights::WRITE};

/// A session, with the chain and the SessionAuth that it is for: all that a QR code carries.
///
/// ```no_run
/// # use roster_client::{ApprovalRequest, Group, Work};
/// # async fn example(group: Group, work: Work, phone: alloy::signers::local::PrivateKeySigner) -> roster_client::Result<()> {
/// let request = group.request(work, "Lab notebook", 300).await?;
/// let link = request.link("https://sign.example.org/")?;
///
/// let scanned: ApprovalRequest = link.parse()?;
/// group.store().review(&scanned).await?;
/// let signature = scanned.sign(&phone);
///
/// group.store().approve(&request, phone.address(), signature).await?;
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ApprovalRequest {
    /// The chain.
    pub chain_id: u64,
    /// The contract that takes the approval.
    pub session_auth: Address,
    /// What is asked.
    pub session: Session,
}

impl ApprovalRequest {
    /// The id under which the contract knows the session.
    pub fn id(&self) -> B256 {
        eip712::session_id(&self.session, &eip712::domain(self.chain_id, self.session_auth))
    }

    /// What `signer` signs to approve it.
    pub fn digest(&self, signer: Address) -> B256 {
        eip712::approval_digest(&self.session, signer, &eip712::domain(self.chain_id, self.session_auth))
    }

    /// Approves it as it is. Put a request from elsewhere through [`Store::review`] first.
    pub fn sign(&self, key: &PrivateKeySigner) -> Bytes {
        let signature =
            key.sign_hash_sync(&self.digest(key.address())).expect("a valid key signs any digest");
        signature.as_bytes().into()
    }

    fn approval(&self, signer: Address, signature: Bytes) -> ISessionAuth::approveSessionCall {
        ISessionAuth::approveSessionCall { session: self.session.clone(), signer, signature }
    }
}

impl Group {
    /// A request from the client's account that anyone with the right may approve in the next `seconds`.
    ///
    /// Nothing is sent. Set `session.account` to name the one signer, and `session.nonce` to bind it to a secret.
    pub async fn request(&self, work: Work, origin: &str, seconds: u64) -> Result<ApprovalRequest> {
        let session = Session {
            group: self.address(),
            resource: work.resource.to_string(),
            operation: work.operation,
            contentHash: work.content_hash,
            previousHash: work.previous_hash,
            account: Address::ZERO,
            requester: self.client().address()?,
            origin: origin.to_owned(),
            nonce: B256::random(),
            expiresAt: self.client().now().await?.saturating_add(seconds),
        };
        Ok(ApprovalRequest {
            chain_id: self.client().chain_id(),
            session_auth: self.store().session_auth(),
            session,
        })
    }
}

impl Store {
    /// The request's group, if the request is for this chain, this store's SessionAuth and one of its groups.
    pub async fn group_of(&self, request: &ApprovalRequest) -> Result<Group> {
        self.expect_ours(request)?;
        self.group(request.session.group).await
    }

    /// [`group_of`](Self::group_of), and also fails unless the session can still be approved.
    pub async fn review(&self, request: &ApprovalRequest) -> Result<Group> {
        let (group, id) = (self.group_of(request).await?, request.id());
        let ((status, _), now) = tokio::try_join!(self.session_status(id), self.client().now())?;
        let (expires_at, latest) = (request.session.expiresAt, now.saturating_add(MAX_SESSION_SECONDS));
        let refusal = if matches!(status, SessionStatus::Approved | SessionStatus::Cancelled) {
            Revert::of(IRosterErrors::WrongSessionStatus { id, status: status as u8 })
        } else if expires_at <= now {
            Revert::of(IRosterErrors::SessionExpired { expiresAt: expires_at, currentTime: now })
        } else if expires_at > latest {
            Revert::of(IRosterErrors::SessionTooLong { expiresAt: expires_at, latest })
        } else {
            return Ok(group);
        };
        Err(Error::Reverted(refusal))
    }

    /// [`review`](Self::review), and also fails unless `signer` may approve the request now.
    pub async fn review_for(&self, request: &ApprovalRequest, signer: Address) -> Result<Group> {
        let group = self.review(request).await?;
        let Session { account, resource, operation, .. } = request.session.clone();
        let refusal = if !account.is_zero() && account != signer {
            Revert::of(IRosterErrors::WrongSigner { signer, account })
        } else if !group.check(signer, &Resource::exact(&resource)?, operation).await? {
            Revert::of(IRosterErrors::PermissionDenied { account: signer, resource, rights: operation })
        } else {
            return Ok(group);
        };
        Err(Error::Reverted(refusal))
    }

    /// Opens the session on chain, after which anyone may submit its approval.
    pub async fn open_session(&self, request: &ApprovalRequest) -> Result<Receipt> {
        self.send_session(request, &ISessionAuth::openSessionCall { session: request.session.clone() }).await
    }

    /// Submits an approval. If the session was never opened, the client's account must be its requester.
    pub async fn approve(
        &self,
        request: &ApprovalRequest,
        signer: Address,
        signature: Bytes,
    ) -> Result<Receipt> {
        self.send_session(request, &request.approval(signer, signature)).await
    }

    /// Whether the requester's [`approve`](Self::approve) would succeed now. It costs nothing.
    pub async fn simulate_approval(
        &self,
        request: &ApprovalRequest,
        signer: Address,
        signature: Bytes,
    ) -> Result<()> {
        self.expect_ours(request)?;
        let call = request.approval(signer, signature);
        match self.client().simulate(request.session.requester, self.session_auth(), &call).await {
            // At the time of a block over an hour old, the contract stops before it looks at the signature.
            Err(error) if error.refusal::<IRosterErrors::SessionTooLong>().is_some() => {
                self.judge_approval(request, signer, &call.signature).await
            }
            Err(error) => Err(error),
            Ok(_) => self.review_for(request, signer).await.map(drop),
        }
    }

    /// The contract's rules for an approval, in its order, for when it cannot be asked at the present time.
    async fn judge_approval(
        &self,
        request: &ApprovalRequest,
        signer: Address,
        signature: &[u8],
    ) -> Result<()> {
        self.review(request).await?;
        let canonical = Signature::from_raw(signature)
            .ok()
            .filter(|it| it.normalize_s().is_none() && it.as_bytes() == signature);
        if canonical.and_then(|it| it.recover_address_from_prehash(&request.digest(signer)).ok())
            != Some(signer)
        {
            if self.client().code(signer).await?.is_empty() {
                return Err(Error::Reverted(Revert::of(IRosterErrors::InvalidSignature { signer })));
            }
            return Err(Error::bad_answer(
                "eth_call",
                "it is for a time long past, so a contract's signature cannot be checked",
            ));
        }
        let group = self.review_for(request, signer).await?;
        let Session { resource, operation, previousHash: expected, .. } = request.session.clone();
        let actual = group.content_of(&Resource::exact(&resource)?).await?;
        if operation & WRITE != 0 && ![actual, ANY_CONTENT].contains(&expected) {
            return Err(Error::Reverted(Revert::of(IRosterErrors::ContentChanged {
                resource,
                expected,
                actual,
            })));
        }
        Ok(())
    }

    /// Ends the session, opened or not, as its requester.
    pub async fn cancel_session(&self, request: &ApprovalRequest) -> Result<Receipt> {
        self.send_session(request, &ISessionAuth::cancelSessionCall { session: request.session.clone() })
            .await
    }

    /// Where a session stands, and who approved it.
    pub async fn session_status(&self, id: B256) -> Result<(SessionStatus, Option<Address>)> {
        let answer = self.client().call(self.session_auth(), &ISessionAuth::sessionOfCall { id }).await?;
        let status = SessionStatus::from_u8(answer.status);
        let status =
            status.ok_or_else(|| Error::bad_answer("eth_call", "there is no such session status"))?;
        Ok((status, Some(answer.signer).filter(|signer| !signer.is_zero())))
    }

    fn expect_ours(&self, request: &ApprovalRequest) -> Result<()> {
        self.client().expect_chain(request.chain_id)?;
        let (named, trusted) = (request.session_auth, self.session_auth());
        if named == trusted { Ok(()) } else { Err(Error::ForeignSessionAuth { named, trusted }) }
    }

    async fn send_session<C: SolCall>(&self, request: &ApprovalRequest, call: &C) -> Result<Receipt> {
        self.expect_ours(request)?;
        let client = self.client();
        match client.send(self.session_auth(), call).await {
            // A node that estimates gas at an old block's time finds a good session too long. Any new block mends that.
            Err(error) if error.refusal::<IRosterErrors::SessionTooLong>().is_some() => {
                self.review(request).await?;
                client.transfer(client.address()?, U256::ZERO).await?;
                client.send(self.session_auth(), call).await
            }
            outcome => outcome,
        }
    }
}
