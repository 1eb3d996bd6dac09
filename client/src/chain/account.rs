//! Whom a client acts as: a key in memory, any alloy signer, or an address alone.

use std::sync::Arc;

use alloy::{
    consensus::{SignableTransaction, TxEip1559, TxEnvelope},
    network::TxSigner,
    primitives::{Address, B256, Bytes, Signature},
    signers::{self, Signer, local::PrivateKeySigner},
    sol_types::{Eip712Domain, SolStruct},
};
use futures::future::BoxFuture;
use roster_contracts::interface::{Approval, BatchApproval};

use super::Client;
use crate::{Error, Result, keys, text::printable};

/// What a member signs. A hardware wallet must be given the whole of it, and refuses a bare hash.
pub(crate) enum Message {
    Session(Approval),
    Batch(BatchApproval),
}

/// An alloy signer, whose own method for typed data cannot be called through `dyn`.
pub(super) trait Wallet: TxSigner<Signature> + Send + Sync {
    fn approve<'a>(
        &'a self,
        message: &'a Message,
        domain: &'a Eip712Domain,
    ) -> BoxFuture<'a, signers::Result<Signature>>;
}

impl<S: Signer + TxSigner<Signature> + Send + Sync> Wallet for S {
    fn approve<'a>(
        &'a self,
        message: &'a Message,
        domain: &'a Eip712Domain,
    ) -> BoxFuture<'a, signers::Result<Signature>> {
        match message {
            Message::Session(approval) => self.sign_typed_data(approval, domain),
            Message::Batch(approval) => self.sign_typed_data(approval, domain),
        }
    }
}

pub(super) struct Account {
    address: Address,
    wallet: Option<Box<dyn Wallet>>,
    key: Option<PrivateKeySigner>,
}

impl Client {
    /// The same connection, signing with `key`. The dev key is refused off the dev chain.
    pub fn with_signer(&self, key: PrivateKeySigner) -> Result<Self> {
        let wallet = Box::new(key.clone().with_chain_id(None));
        self.signing_as(Account { address: key.address(), wallet: Some(wallet), key: Some(key) })
    }

    /// The same connection, signing with any alloy signer: a hardware wallet, say, or a key service.
    pub fn with_wallet<S>(&self, wallet: S) -> Result<Self>
    where
        S: Signer + TxSigner<Signature> + Send + Sync + 'static,
    {
        let address = Signer::address(&wallet);
        self.signing_as(Account { address, wallet: Some(Box::new(wallet)), key: None })
    }

    /// The same connection for an account that signs elsewhere, such as a Safe. It can read and rehearse, and not send.
    pub fn with_account(&self, address: Address) -> Self {
        Self { account: Some(Arc::new(Account { address, wallet: None, key: None })), ..self.clone() }
    }

    fn signing_as(&self, account: Account) -> Result<Self> {
        if account.address == keys::DEV_ACCOUNT && self.chain_id != keys::DEV_CHAIN_ID {
            return Err(Error::DevKeyRefused { chain_id: self.chain_id });
        }
        Ok(Self { account: Some(Arc::new(account)), ..self.clone() })
    }

    /// The key that was given to [`with_signer`](Self::with_signer).
    pub fn signer(&self) -> Result<&PrivateKeySigner> {
        self.account.as_ref().and_then(|account| account.key.as_ref()).ok_or(Error::NoKey)
    }

    /// The account that the client acts as.
    pub fn address(&self) -> Result<Address> {
        self.account.as_ref().map(|account| account.address).ok_or(Error::NoKey)
    }

    pub(super) fn wallet(&self) -> Result<&dyn Wallet> {
        self.account.as_ref().and_then(|account| account.wallet.as_deref()).ok_or(Error::NoKey)
    }

    pub(crate) async fn sign_message(&self, message: Message, domain: Eip712Domain) -> Result<Bytes> {
        let signature = self.wallet()?.approve(&message, &domain).await;
        let digest = match &message {
            Message::Session(approval) => approval.eip712_signing_hash(&domain),
            Message::Batch(approval) => approval.eip712_signing_hash(&domain),
        };
        Ok(self.checked(signature, digest)?.as_bytes().into())
    }

    pub(super) async fn sign_transaction(&self, mut transaction: TxEip1559) -> Result<TxEnvelope> {
        let signature = self.wallet()?.sign_transaction(&mut transaction).await;
        let signature = self.checked(signature, transaction.signature_hash())?;
        Ok(transaction.into_signed(signature).into())
    }

    /// A key service may give a high `s`, and a device may have been switched to another account.
    fn checked(&self, signature: signers::Result<Signature>, digest: B256) -> Result<Signature> {
        let failed = |reason: String| Error::Signer { reason: printable(&reason).into_owned() };
        let signature = signature.map_err(|error| failed(error.to_string()))?.normalized_s();
        let account = self.address()?;
        if self.signer().is_ok() || signature.recover_address_from_prehash(&digest).ok() == Some(account) {
            Ok(signature)
        } else {
            Err(failed(format!("its signature is not that of {account}")))
        }
    }
}
