use alloy::primitives::Bytes;
use roster_contracts::eip712;
use roster_contracts::interface::{Batch, ISessionAuth::*};

use super::{prelude::*, sessions::Scene};

fn write(resource: &str) -> recordWorkCall {
    recordWorkCall::from((resource.into(), WRITE, B256::repeat_byte(1), B256::ZERO))
}

fn id_of(batch: &Batch) -> B256 {
    eip712::batch_id(batch, &net().domain())
}

fn status_of(batch: &Batch) -> (u8, Address) {
    net().view(net().auth, sessionOfCall { id: id_of(batch) }).into()
}

impl Scene {
    fn batch(&self, calls: Vec<Bytes>) -> Batch {
        self.group.batch(&self.site, calls)
    }

    fn signed(&self, batch: &Batch) -> approveBatchCall {
        net().batch_approval(batch, &self.phone)
    }
}

#[test]
fn a_signer_with_no_ether_has_a_batch_run_once() {
    let (scene, net) = (Scene::new(), net());
    let batch = scene.batch(calls![write("/docs/a"), write("/docs/b")]);
    let (id, group, signer) = (id_of(&batch), scene.group.address, scene.phone.address());
    let work = |path: &str| WorkRecorded {
        actor: signer,
        member: signer,
        resource: path.into(),
        operation: WRITE,
        contentHash: B256::repeat_byte(1),
        sessionId: id,
    };
    assert_eq!(net.view(net.auth, batchIdCall { batch: batch.clone() }), id);
    assert_logs!(
        scene.site.send(net.auth, scene.signed(&batch)),
        group => work("/docs/a"),
        group => work("/docs/b"),
        net.auth => BatchApproved { id, group, signer, requester: scene.site.address, origin: batch.origin.clone() },
    );
    assert_eq!(status_of(&batch), (2, signer));
    scene.refuses(scene.signed(&batch), WrongSessionStatus { id, status: 2 });
    scene.refuses(cancelBatchCall { batch }, WrongSessionStatus { id, status: 2 });
}

#[test]
fn only_the_requester_approves_or_cancels() {
    let (scene, net, caller) = (Scene::new(), net(), someone());
    let batch = scene.batch(calls![write("/docs/a")]);
    let (id, error) = (id_of(&batch), || NotRequester { caller, requester: scene.site.address });
    net.refuses(caller, net.auth, scene.signed(&batch), error());
    net.refuses(caller, net.auth, cancelBatchCall { batch: batch.clone() }, error());
    assert_logs!(scene.site.send(net.auth, cancelBatchCall { batch: batch.clone() }), net.auth => SessionCancelled { id });
    scene.refuses(scene.signed(&batch), WrongSessionStatus { id, status: 3 });
}

#[test]
fn a_signature_covers_every_call_and_their_order() {
    let scene = Scene::new();
    let (a, b) = (write("/docs/a"), write("/docs/b"));
    let approval = scene.signed(&scene.batch(calls![a, b]));
    for calls in [calls![b, a], calls![a], calls![a, b, b], calls![a, write("/docs/c")]] {
        let batch = Batch { calls, ..approval.batch.clone() };
        scene.refuses(
            approveBatchCall { batch, ..approval.clone() },
            InvalidSignature { signer: approval.signer },
        );
    }
}

#[test]
fn a_batch_has_the_terms_of_a_session() {
    let (scene, net) = (Scene::new(), net());
    let (batch, signer, now) = (scene.batch(calls![write("/docs/a")]), scene.phone.address(), net.now() + 10);
    let (account, nowhere) = (someone(), someone());
    scene.refuses(scene.signed(&Batch { account, ..batch.clone() }), WrongSigner { signer, account });
    scene.refuses(
        scene.signed(&Batch { origin: "a\n".into(), ..batch.clone() }),
        InvalidOrigin { length: U256::from(2) },
    );
    scene.refuses(scene.signed(&Batch { group: nowhere, ..batch.clone() }), NoCode { target: nowhere });
    let silent = net.deploy(evm::answering(&[]));
    scene.refuses(scene.signed(&Batch { group: silent, ..batch.clone() }), CallFailed { target: silent });

    let ending = |end| scene.signed(&Batch { expiresAt: end, ..batch.clone() }).abi_encode();
    let site = scene.site.address;
    net.refuses_at(now, site, net.auth, &ending(now), SessionExpired { expiresAt: now, currentTime: now });
    net.refuses_at(
        now,
        site,
        net.auth,
        &ending(now + 3601),
        SessionTooLong { expiresAt: now + 3601, latest: now + 3600 },
    );
}

#[test]
fn the_calls_have_the_signers_powers_and_not_the_requesters() {
    let scene = Scene::new();
    let (signer, owner) = (scene.phone.address(), &scene.group.owner);
    let denied = PermissionDenied { account: signer, resource: "/private".into(), rights: WRITE };
    scene.refuses(scene.signed(&scene.batch(calls![write("/docs/a"), write("/private")])), denied);
    scene.refuses(scene.signed(&scene.batch(vec![])), EmptyBatch {});

    let newcomer = someone();
    let approval =
        scene.signed(&scene.group.batch(owner, calls![addMembersCall { accounts: vec![newcomer] }]));
    net().refuses(
        owner.address,
        net().auth,
        approval.clone(),
        NotOwner { caller: signer, owner: owner.address },
    );
    scene.group.send(setAdminCall { account: signer, admin: true });
    owner.send(net().auth, approval);
    assert!(scene.group.admits(newcomer));
}

#[test]
fn no_signature_transfers_the_group_or_updates_an_authority() {
    let (scene, thief) = (Scene::new(), someone());
    let transfer = calls![transferOwnershipCall { newOwner: thief }];
    let refused = calls![
        updateAuthorityCall { target: net().deploy(evm::answering(&[])), newAuthority: thief },
        multicallCall { calls: transfer.clone() },
    ];
    for call in [transfer, refused].concat() {
        let error = NotBatchable { selector: call[..4].try_into().unwrap() };
        scene.refuses(net().batch_approval(&scene.batch(vec![call]), scene.group.owner.key()), error);
    }
}

#[test]
fn a_nominee_and_a_contract_wallet_can_approve() {
    let (scene, net) = (Scene::new(), net());
    let wallet = net.deploy(evm::answering(&evm::MAGIC));
    scene.group.send(transferOwnershipCall { newOwner: wallet });
    let batch = scene.batch(calls![acceptOwnershipCall {}]);
    scene.site.send(net.auth, approveBatchCall { batch, signer: wallet, signature: Bytes::new() });
    assert_eq!(scene.group.view(ownerCall {}), wallet);
}
