//! A batch: a request for several changes, which one signature approves and which happen whole or not at all.

use alloy::{
    primitives::{Address, B256, Bytes},
    signers::local::PrivateKeySigner,
    sol_types::{Eip712Domain, SolCall},
};
use roster_contracts::{
    eip712,
    interface::{Batch, BatchApproval, IRosterErrors, ISessionAuth, IUserGroup},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    LinkError, signature,
    terms::{Request, Terms},
};
use crate::{Change, Error, Group, Result, Revert, Unsent, change::MAX_CALLDATA_BYTES, split};

/// A batch, with the chain and the SessionAuth that it is for.
///
/// ```no_run
/// # use roster_client::{Change, Group};
/// # async fn example(group: Group, changes: &[Change], phone: alloy::signers::local::PrivateKeySigner) -> roster_client::Result<()> {
/// let request = group.request_batch(changes, "https://files.example.org", 300).await?;
///
/// group.store().review_batch_for(&request, phone.address()).await?;
/// let signature = request.sign(&phone);
///
/// group.store().approve_batch(&request, phone.address(), signature).await?;
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BatchRequest {
    /// The chain.
    pub chain_id: u64,
    /// The contract that takes the approval.
    pub session_auth: Address,
    /// What is asked.
    pub batch: Batch,
}

/// What a batch's QR code carries. The batch itself is too long for one, so the signer [fetches](Self::fetch) it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BatchLink {
    /// The chain.
    pub chain_id: u64,
    /// The contract that takes the approval.
    pub session_auth: Address,
    /// The batch's id.
    pub id: B256,
    /// The site that asks.
    pub origin: String,
}

/// A batch as a site serves it. Put `#[serde(with = "BatchJson")]` on a field that holds a [`Batch`].
#[derive(Serialize, Deserialize)]
#[serde(remote = "Batch")]
#[allow(non_snake_case, reason = "the names are those of the contract's struct")]
pub struct BatchJson {
    group: Address,
    calls: Vec<Bytes>,
    account: Address,
    requester: Address,
    origin: String,
    nonce: B256,
    expiresAt: u64,
}

impl BatchRequest {
    /// The id under which the contract knows the batch.
    pub fn id(&self) -> B256 {
        eip712::batch_id(&self.batch, &self.terms().domain())
    }

    /// What `signer` signs to approve it.
    pub fn digest(&self, signer: Address) -> B256 {
        eip712::batch_approval_digest(&self.batch, signer, &self.terms().domain())
    }

    /// Approves it as it is. Show a request from elsewhere by its [`changes`](Self::changes) first.
    pub fn sign(&self, key: &PrivateKeySigner) -> Bytes {
        signature::sign(self, key)
    }

    /// The EIP-712 message and domain behind [`digest`](Self::digest), for a wallet that shows what it signs.
    pub fn message(&self, signer: Address) -> (BatchApproval, Eip712Domain) {
        (BatchApproval { signer, batch: self.batch.clone() }, self.terms().domain())
    }

    /// What it would do, or an error if any call cannot be explained.
    pub fn changes(&self) -> Result<Vec<Change>> {
        self.batch.calls.iter().map(|call| Ok(Change::decode(call)?)).collect()
    }

    /// The link that opens this request in the authenticator at a URL. Its origin must be a site that serves it.
    pub fn link(&self, authenticator_url: &str) -> Result<String, LinkError> {
        let Self { chain_id, session_auth, .. } = *self;
        BatchLink { chain_id, session_auth, id: self.id(), origin: self.batch.origin.clone() }
            .link(authenticator_url)
    }

    /// The `batch` that the site answers at `/roster/v1/batches/ID`.
    pub fn to_json(&self) -> Value {
        BatchJson::serialize(&self.batch, serde_json::value::Serializer).expect("a batch is plain data")
    }

    /// The requester's transaction that ends it.
    pub fn cancellation(&self) -> Unsent {
        Unsent::call(self.session_auth, &ISessionAuth::cancelBatchCall { batch: self.batch.clone() })
    }
}

impl Request for BatchRequest {
    fn terms(&self) -> Terms {
        let Batch { group, account, requester, expiresAt: expires_at, .. } = self.batch;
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
        let call = ISessionAuth::approveBatchCall { batch: self.batch.clone(), signer, signature };
        Unsent::call(self.session_auth, &call)
    }

    fn calls(&self) -> Vec<Bytes> {
        self.batch.calls.clone()
    }

    fn effect(&self, signer: Address, calls: Vec<Bytes>) -> Bytes {
        IUserGroup::actForCall { actor: signer, calls, sessionId: self.id() }.abi_encode().into()
    }
}

impl Group {
    /// A request from the client's account that whoever may make the changes can approve in the next `seconds`.
    ///
    /// Nothing is sent. Set `batch.account` to name the one signer. For more than fit one transaction, see [`split`].
    pub async fn request_batch(
        &self,
        changes: &[Change],
        origin: &str,
        seconds: u64,
    ) -> Result<BatchRequest> {
        self.require_version_2("signed batches").await?;
        if changes.is_empty() {
            return Err(Error::Reverted(Revert::of(IRosterErrors::EmptyBatch)));
        }
        let batch = Batch {
            group: self.address(),
            calls: changes.iter().map(Change::calldata).collect(),
            account: Address::ZERO,
            requester: self.client().address()?,
            origin: origin.to_owned(),
            nonce: B256::random(),
            expiresAt: self.client().now().await?.saturating_add(seconds),
        };
        let request = BatchRequest {
            chain_id: self.client().chain_id(),
            session_auth: self.store().session_auth(),
            batch,
        };
        if request.approval(Address::ZERO, signature::NOBODYS).data.len() > MAX_CALLDATA_BYTES {
            return Err(Error::TooLarge { parts: split(changes).len() });
        }
        Ok(request)
    }
}
