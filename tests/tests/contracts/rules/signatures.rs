use alloy::{
    consensus::{SignableTransaction, TxEip7702, TxEnvelope},
    eips::{Encodable2718, eip7702::Authorization},
    primitives::{Bytes, U64, uint},
    signers::SignerSync,
};
use roster_contracts::eip712;
use roster_contracts::interface::{IERC1271::isValidSignatureCall, ISessionAuth::approveSessionCall};
use serde_json::json;

use super::{prelude::*, sessions::Scene};

const CURVE_ORDER: U256 = uint!(0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141_U256);

pub(super) fn sign(key: &PrivateKeySigner, digest: B256) -> Bytes {
    key.sign_hash_sync(&digest).unwrap().as_bytes().into()
}

impl Scene {
    fn claiming(&self, signer: Address, signature: &[u8]) -> approveSessionCall {
        approveSessionCall { session: self.session.clone(), signer, signature: signature.to_vec().into() }
    }

    #[track_caller]
    fn rejects(&self, signer: Address, signature: &[u8]) {
        self.refuses(self.claiming(signer, signature), InvalidSignature { signer });
    }

    fn admit(&self, signer: Address) -> Address {
        self.group.add(&[signer]);
        self.group.grant(signer, "/docs", WRITE);
        signer
    }
}

#[test]
fn a_signature_is_for_one_signer() {
    let scene = Scene::new();
    let (owner, signature) = (scene.group.owner.address, scene.approval().signature);
    scene.rejects(owner, &signature);
    scene
        .rejects(owner, &sign(&scene.phone, eip712::approval_digest(&scene.session, owner, &net().domain())));
}

#[test]
fn a_signature_covers_every_field_of_the_session() {
    let (scene, other) = (Scene::new(), B256::repeat_byte(7));
    let signer = scene.phone.address();
    let changes: [&dyn Fn(&mut Session); 10] = [
        &|session| session.group = net().implementation,
        &|session| session.resource = "/docs/other".into(),
        &|session| session.operation = READ,
        &|session| session.contentHash = other,
        &|session| session.previousHash = ANY_CONTENT,
        &|session| session.account = signer,
        &|session| session.requester = scene.group.owner.address,
        &|session| session.origin.push('x'),
        &|session| session.nonce = other,
        &|session| session.expiresAt += 1,
    ];
    for change in changes {
        let mut call = scene.approval();
        change(&mut call.session);
        net().refuses(call.session.requester, net().auth, call, InvalidSignature { signer });
    }
}

#[test]
fn a_signature_is_for_one_chain_one_contract_and_an_approval() {
    let (scene, net) = (Scene::new(), net());
    let signer = scene.phone.address();
    for digest in [
        eip712::approval_digest(&scene.session, signer, &eip712::domain(1, net.auth)),
        eip712::approval_digest(&scene.session, signer, &eip712::domain(net.dev.chain_id(), net.store)),
        eip712::session_id(&scene.session, &net.domain()),
    ] {
        scene.rejects(signer, &sign(&scene.phone, digest));
    }
}

#[test]
fn a_key_signs_in_one_form_only() {
    let scene = Scene::new();
    let (signer, good) = (scene.phone.address(), scene.approval().signature);
    let high_s = (CURVE_ORDER - U256::from_be_slice(&good[32..64])).to_be_bytes::<32>();
    scene.rejects(signer, &[&good[..32], &high_s, &[55 - good[64]]].concat());
    scene.rejects(signer, &[&good[..64], &[good[64] - 27]].concat());
    scene.rejects(signer, &[&good[..], &[0]].concat());
    scene.rejects(signer, &good[..64]);
    scene.rejects(signer, &[]);
}

#[test]
fn a_failed_recovery_is_not_the_zero_addresss_signature() {
    Scene::new().rejects(Address::ZERO, &[0; 65]);
}

#[test]
fn a_contract_signs_by_erc_1271_with_a_signature_of_any_length() {
    for signature in [vec![], vec![7; 65], vec![7; 700]] {
        let scene = Scene::new();
        // The wallet's address is in what it signs, so it is known before the wallet is made.
        let maker = net().user();
        let wallet = scene.admit(maker.address.create(0));
        let hash = eip712::approval_digest(&scene.session, wallet, &net().domain());
        let question = isValidSignatureCall { hash, signature: signature.clone().into() }.abi_encode();
        net().wait(maker.client.transact(
            None,
            U256::ZERO,
            evm::answering_only(&question, &evm::MAGIC).into(),
        ));

        scene.rejects(wallet, &[8; 65]);
        scene.site.send(net().auth, scene.claiming(wallet, &signature));
        assert_eq!(scene.status(), (2, wallet));
    }
}

#[test]
fn a_contract_must_return_the_whole_magic_word_from_a_static_call() {
    let scene = Scene::new();
    let mut dirty = evm::MAGIC;
    dirty[31] = 1;
    for code in [
        evm::answering(&[]),
        evm::answering(&evm::MAGIC[..4]),
        evm::answering(&evm::MAGIC[..31]),
        evm::answering(&dirty),
        evm::answering(&[0; 32]),
        evm::reverting(&evm::MAGIC),
        evm::writing_then_answering(&evm::MAGIC),
    ] {
        scene.rejects(scene.admit(net().deploy(code)), &[]);
    }
    let identity_precompile = Address::with_last_byte(4);
    scene.rejects(scene.admit(identity_precompile), &[]);
}

#[test]
fn an_eip_7702_account_signs_either_way() {
    let scene = Scene::new();
    delegate_code(&scene.site, &scene.phone, net().deploy(evm::reverting(&[])));
    scene.rejects(scene.phone.address(), &[]);
    scene.site.send(net().auth, scene.approval());

    let scene = Scene::new();
    delegate_code(&scene.site, &scene.phone, net().deploy(evm::answering(&evm::MAGIC)));
    scene.site.send(net().auth, scene.claiming(scene.phone.address(), &[]));
    assert_eq!(scene.status(), (2, scene.phone.address()));
}

/// Has a payer who has sent nothing yet point a new account's code at `target`.
fn delegate_code(payer: &User, account: &PrivateKeySigner, target: Address) {
    let (net, chain_id) = (net(), net().dev.chain_id());
    let authorization = Authorization { chain_id: U256::from(chain_id), address: target, nonce: 0 };
    let signature = account.sign_hash_sync(&authorization.signature_hash()).unwrap();
    let transaction = TxEip7702 {
        chain_id,
        gas_limit: 200_000,
        max_fee_per_gas: 1_000_000_000,
        to: payer.address,
        authorization_list: vec![authorization.into_signed(signature)],
        ..Default::default()
    };
    let signature = payer.key().sign_hash_sync(&transaction.signature_hash()).unwrap();
    let raw = Bytes::from(TxEnvelope::from(transaction.into_signed(signature)).encoded_2718());
    net.wait(net.dev.request::<B256>("eth_sendRawTransaction", json!([raw])));
    // The node sequences one account's transactions in order, so this receipt follows that one.
    net.wait(payer.client.transfer(payer.address, U256::ZERO));
    let nonce: U64 =
        net.wait(net.dev.request("eth_getTransactionCount", json!([account.address(), "latest"])));
    assert_eq!(nonce, U64::from(1), "the authorization was not applied");
}
