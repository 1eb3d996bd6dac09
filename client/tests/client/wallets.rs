//! Signers that are no key in memory, and signatures in other wallets' spellings.

use alloy::{
    consensus::{SignableTransaction, crypto::SECP256K1N_HALF},
    network::TxSigner,
    primitives::{Address, B256, Bytes, ChainId, Signature, U256},
    signers::{self, Signer, SignerSync, local::PrivateKeySigner},
    sol_types::{Eip712Domain, SolStruct, SolValue},
};
use roster_client::{Change, GroupType, Work, keys};
use roster_contracts::interface::IRosterErrors::InvalidSignature;

use crate::{stand_ins::*, world::*};

fn with_high_s(signature: Signature) -> Signature {
    Signature::new(
        signature.r(),
        SECP256K1N_HALF * U256::from(2) + U256::from(1) - signature.s(),
        !signature.v(),
    )
}

fn wrapped(signature: &[u8]) -> Bytes {
    let wrapper = (Address::repeat_byte(0xfa), Bytes::from("deploy"), Bytes::copy_from_slice(signature));
    [wrapper.abi_encode_params(), [0x64, 0x92].repeat(16)].concat().into()
}

/// Like a key service it answers later and with a high `s`, and like a hardware wallet it signs no bare hash.
struct Service {
    address: Address,
    key: Option<PrivateKeySigner>,
}

impl Service {
    async fn sign(&self, hash: &B256) -> signers::Result<Signature> {
        tokio::task::yield_now().await;
        let key = self.key.as_ref().ok_or_else(|| signers::Error::other("the device is locked"))?;
        key.sign_hash_sync(hash).map(with_high_s)
    }
}

#[async_trait::async_trait]
impl Signer for Service {
    async fn sign_hash(&self, _: &B256) -> signers::Result<Signature> {
        Err(signers::Error::UnsupportedOperation(signers::UnsupportedSignerOperation::SignHash))
    }

    async fn sign_typed_data<T: SolStruct + Send + Sync>(
        &self,
        payload: &T,
        domain: &Eip712Domain,
    ) -> signers::Result<Signature> {
        self.sign(&payload.eip712_signing_hash(domain)).await
    }

    fn address(&self) -> Address {
        self.address
    }

    fn chain_id(&self) -> Option<ChainId> {
        None
    }

    fn set_chain_id(&mut self, _: Option<ChainId>) {}
}

#[async_trait::async_trait]
impl TxSigner<Signature> for Service {
    fn address(&self) -> Address {
        self.address
    }

    async fn sign_transaction(
        &self,
        transaction: &mut dyn SignableTransaction<Signature>,
    ) -> signers::Result<Signature> {
        self.sign(&transaction.signature_hash()).await
    }
}

#[tokio::test]
async fn any_alloy_signer_sends_and_approves() {
    let world = World::new().await;
    let address = funded(&world.client, 1).await.address().unwrap();
    let signing_with =
        |key| world.store.with_client(&world.client.with_wallet(Service { address, key }).unwrap());
    let store = signing_with(Some(key(1)));
    let (group, _) = store.create_group("Lab", GroupType::Public).await.unwrap();
    let request = group.request_batch(&[Change::AddMembers(accounts(1))], "test", 600).await.unwrap();
    assert_eq!(store.client().sign_batch(&request).await.unwrap(), request.sign(&key(1)));
    let session = group.request(Work::read(path("/a"), B256::ZERO), "test", 600).await.unwrap();
    assert_eq!(store.client().sign_request(&session).await.unwrap(), session.sign(&key(1)));
    assert_eq!(group.info().await.unwrap().owner, address);

    for (key, words) in [(None, "the device is locked"), (Some(key(2)), "is not that of")] {
        let error = signing_with(key).create_group("Lab", GroupType::Public).await.unwrap_err();
        assert!(error.code() == "signer_failed" && error.to_string().contains(words), "{error}");
    }
}

#[tokio::test]
async fn every_spelling_of_a_keys_signature_is_approved() {
    let (world, group) = World::with_group().await;
    let spellings: [fn(Signature) -> Bytes; 6] = [
        |it| it.as_rsy().into(),
        |it| it.as_erc2098().into(),
        |it| with_high_s(it).as_bytes().into(),
        |it| [&it.as_bytes()[..64], &[37 + u8::from(it.v())]].concat().into(),
        |it| {
            [&it.as_bytes()[..64], &(2 * 42_161 + 35 + u32::from(it.v())).to_be_bytes()[1..]].concat().into()
        },
        |it| wrapped(&it.as_rsy()),
    ];
    for (spell, member) in spellings.into_iter().zip(accounts(6)) {
        let request = group.request_batch(&[Change::AddMembers(vec![member])], "test", 600).await.unwrap();
        let signature = spell(Signature::from_raw(&request.sign(&keys::dev_key())).unwrap());
        let as_another = world.store.approve_batch(&request, key(1).address(), signature.clone()).await;
        assert!(as_another.is_err());
        world.store.approve_batch(&request, keys::DEV_ACCOUNT, signature).await.unwrap();
    }
    assert_eq!(group.members().await.unwrap().len(), 7);
}

#[tokio::test]
async fn a_contract_wallet_gets_its_own_bytes_and_must_be_deployed() {
    let (world, group) = World::with_group().await;
    // A Safe's `v` of 1 marks an approved hash, and must not become 28.
    let own_bytes = Bytes::from([[7; 64].as_slice(), &[1]].concat());
    let (store, wallet) = (&world.store, wallet_taking(&world.client, &own_bytes).await);
    for signature in [own_bytes.clone(), wrapped(&own_bytes)] {
        group.add_members(&[wallet]).await.unwrap();
        let request = group.request_batch(&[Change::Leave], "test", 600).await.unwrap();
        assert!(store.verify_signature(request.digest(wallet), wallet, &signature).await.unwrap());
        store.approve_batch(&request, wallet, signature).await.unwrap();
        assert!(!group.belongs(wallet).await.unwrap());
    }

    let (request, absent) =
        (group.request_batch(&[Change::Leave], "test", 600).await.unwrap(), key(9).address());
    let error = store.approve_batch(&request, absent, wrapped(&own_bytes)).await.unwrap_err();
    assert!(error.code() == "account_not_deployed" && error.to_string().contains("not deployed"), "{error}");
    let other_bytes = store.simulate_batch(&request, wallet, Bytes::from("other")).await;
    assert!(other_bytes.unwrap_err().refusal::<InvalidSignature>().is_some());
    let identity_precompile = Address::with_last_byte(4);
    for signer in [wallet, absent, identity_precompile, greedy_wallet(&world.client).await] {
        assert!(!store.verify_signature(B256::ZERO, signer, b"other").await.unwrap(), "{signer}");
    }
}
