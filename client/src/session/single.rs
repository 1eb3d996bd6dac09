//! A session: a request for one operation on one resource.

use alloy::{
    primitives::{Address, B256, Bytes},
    signers::local::PrivateKeySigner,
    sol_types::{Eip712Domain, SolCall},
};
use roster_contracts::{
    eip712,
    interface::{Approval, ISessionAuth, IUserGroup, Session},
};

use super::{
    signature,
    terms::{Request, Terms},
};
use crate::{Group, Result, Unsent, Work};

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
        eip712::session_id(&self.session, &self.terms().domain())
    }

    /// What `signer` signs to approve it.
    pub fn digest(&self, signer: Address) -> B256 {
        eip712::approval_digest(&self.session, signer, &self.terms().domain())
    }

    /// Approves it as it is. Put a request from elsewhere through [`Store::review`](crate::Store::review) first.
    pub fn sign(&self, key: &PrivateKeySigner) -> Bytes {
        signature::sign(self, key)
    }

    /// The EIP-712 message and domain behind [`digest`](Self::digest), for a wallet that shows what it signs.
    pub fn message(&self, signer: Address) -> (Approval, Eip712Domain) {
        (Approval { signer, session: self.session.clone() }, self.terms().domain())
    }

    /// The requester's transaction that opens the session.
    pub fn opening(&self) -> Unsent {
        Unsent::call(self.session_auth, &ISessionAuth::openSessionCall { session: self.session.clone() })
    }

    /// The requester's transaction that ends it.
    pub fn cancellation(&self) -> Unsent {
        Unsent::call(self.session_auth, &ISessionAuth::cancelSessionCall { session: self.session.clone() })
    }
}

impl Request for ApprovalRequest {
    fn terms(&self) -> Terms {
        let Session { group, account, requester, expiresAt: expires_at, .. } = self.session;
        Terms {
            chain_id: self.chain_id,
            session_auth: self.session_auth,
            group,
            account,
            requester,
            expires_at,
        }
    }

    fn digest_for(&self, signer: Address) -> B256 {
        self.digest(signer)
    }

    fn approval(&self, signer: Address, signature: Bytes) -> Unsent {
        let call = ISessionAuth::approveSessionCall { session: self.session.clone(), signer, signature };
        Unsent::call(self.session_auth, &call)
    }

    fn calls(&self) -> Vec<Bytes> {
        Vec::new()
    }

    fn effect(&self, signer: Address, _: Vec<Bytes>) -> Bytes {
        let Session { resource, operation, contentHash, previousHash, .. } = self.session.clone();
        let work = (signer, resource, operation, contentHash, previousHash, self.id());
        IUserGroup::recordSessionWorkCall::from(work).abi_encode().into()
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
