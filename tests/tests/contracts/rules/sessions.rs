use roster_contracts::eip712;
use roster_contracts::interface::ISessionAuth::*;

use super::prelude::*;

/// A group, a site that asks, a phone with no ether that may write `/docs`, and a session for it.
pub(super) struct Scene {
    pub(super) group: Group,
    pub(super) site: User,
    pub(super) phone: PrivateKeySigner,
    pub(super) session: Session,
}

impl Scene {
    pub(super) fn new() -> Self {
        let (group, site, phone) = (Group::new(UserDefined), net().user(), PrivateKeySigner::random());
        group.add(&[phone.address()]);
        group.grant(phone.address(), "/docs", WRITE);
        Self { session: group.write_session(&site), group, site, phone }
    }

    pub(super) fn approval(&self) -> approveSessionCall {
        net().approval(&self.session, &self.phone)
    }

    #[track_caller]
    pub(super) fn refuses(&self, call: impl SolCall, error: impl SolError) {
        net().refuses(self.site.address, net().auth, call, error);
    }

    fn id(&self) -> B256 {
        eip712::session_id(&self.session, &net().domain())
    }

    pub(super) fn status(&self) -> (u8, Address) {
        net().view(net().auth, sessionOfCall { id: self.id() }).into()
    }

    fn open(&self) -> openSessionCall {
        openSessionCall { session: self.session.clone() }
    }

    fn cancel(&self) -> cancelSessionCall {
        cancelSessionCall { session: self.session.clone() }
    }

    #[track_caller]
    fn assert_final(&self, status: u8) {
        let error = || WrongSessionStatus { id: self.id(), status };
        assert_eq!(self.status().0, status);
        self.refuses(self.open(), error());
        self.refuses(self.approval(), error());
        self.refuses(net().approval(&self.session, self.group.owner.key()), error());
        self.refuses(self.cancel(), error());
    }
}

#[test]
fn the_requester_opens_the_phone_signs_and_anyone_submits() {
    let (scene, net) = (Scene::new(), net());
    let (id, group, requester, signer) =
        (scene.id(), scene.group.address, scene.site.address, scene.phone.address());
    let session = scene.session.clone();
    assert_eq!(scene.status(), (0, Address::ZERO));
    assert_eq!(net.wait(net.dev.simulate(requester, net.auth, &scene.open())), id);
    assert_logs!(
        scene.site.send(net.auth, scene.open()),
        net.auth => SessionOpened { id, group, requester, session: session.clone() },
    );
    assert_eq!(scene.status(), (1, Address::ZERO));
    scene.refuses(scene.open(), WrongSessionStatus { id, status: 1 });

    assert_eq!(net.wait(net.dev.simulate(someone(), net.auth, &scene.approval())), id);
    assert_logs!(
        net.user().send(net.auth, scene.approval()),
        group => WorkRecorded {
            actor: signer,
            member: signer,
            resource: session.resource.clone(),
            operation: WRITE,
            contentHash: session.contentHash,
            sessionId: id,
        },
        net.auth => SessionApproved { id, group, signer, requester, origin: session.origin.clone() },
    );
    assert_eq!(scene.status(), (2, signer));
    assert_eq!(scene.group.content(&session.resource), session.contentHash);
    assert_eq!(net.wait(net.dev.balance(signer)), U256::ZERO);
}

#[test]
fn only_the_requester_opens_cancels_or_submits_an_unopened_session() {
    let scene = Scene::new();
    let caller = scene.phone.address();
    let error = || NotRequester { caller, requester: scene.site.address };
    net().refuses(caller, net().auth, scene.open(), error());
    net().refuses(caller, net().auth, scene.cancel(), error());
    net().refuses(caller, net().auth, scene.approval(), error());
    scene.site.send(net().auth, scene.approval());
    assert_eq!(scene.status(), (2, caller));
}

#[test]
fn a_session_is_approved_once() {
    let mut scene = Scene::new();
    scene.session.previousHash = ANY_CONTENT;
    scene.site.send(net().auth, scene.approval());
    scene.assert_final(2);
}

#[test]
fn a_session_is_cancelled_for_good_opened_or_not() {
    for opened in [false, true] {
        let scene = Scene::new();
        if opened {
            scene.site.send(net().auth, scene.open());
        }
        assert_logs!(scene.site.send(net().auth, scene.cancel()), net().auth => SessionCancelled { id: scene.id() });
        scene.assert_final(3);
    }
}

#[test]
fn a_named_account_is_the_only_signer() {
    let mut scene = Scene::new();
    scene.session.account = scene.phone.address();
    let error = WrongSigner { signer: scene.group.owner.address, account: scene.phone.address() };
    scene.refuses(net().approval(&scene.session, scene.group.owner.key()), error);
    scene.site.send(net().auth, scene.approval());
}

#[test]
fn a_stranger_who_scans_the_code_spoils_nothing() {
    let (scene, stranger) = (Scene::new(), PrivateKeySigner::random());
    scene.site.send(net().auth, scene.open());
    let error = PermissionDenied {
        account: stranger.address(),
        resource: scene.session.resource.clone(),
        rights: WRITE,
    };
    scene.refuses(net().approval(&scene.session, &stranger), error);
    scene.site.send(net().auth, scene.approval());
    assert_eq!(scene.status(), (2, scene.phone.address()));
}

#[test]
fn rights_and_content_count_as_they_are_at_approval() {
    let scene = Scene::new();
    let (resource, actual) = (scene.session.resource.clone(), B256::repeat_byte(9));
    scene.site.send(net().auth, scene.open());
    let (operation, expected) = (WRITE, B256::ZERO);
    scene.group.send(recordWorkCall {
        resource: resource.clone(),
        operation,
        contentHash: actual,
        previousHash: expected,
    });
    scene.refuses(scene.approval(), ContentChanged { resource: resource.clone(), expected, actual });
    scene.group.grant(scene.phone.address(), "/docs", READ);
    scene.refuses(
        scene.approval(),
        PermissionDenied { account: scene.phone.address(), resource, rights: WRITE },
    );
}

#[test]
fn a_session_ends_in_the_future_and_within_the_hour() {
    let (mut scene, net) = (Scene::new(), net());
    let end = net.now() + 10_000;
    scene.session.expiresAt = end;
    let site = scene.site.address;
    for data in [scene.open().abi_encode(), scene.approval().abi_encode()] {
        net.refuses_at(end - 3601, site, net.auth, &data, SessionTooLong { expiresAt: end, latest: end - 1 });
        assert!(net.rehearse(end - 3600, site, net.auth, &data).is_ok());
        assert!(net.rehearse(end - 1, site, net.auth, &data).is_ok());
        net.refuses_at(end, site, net.auth, &data, SessionExpired { expiresAt: end, currentTime: end });
    }
    scene.session.expiresAt = 0;
    let error = SessionExpired { expiresAt: 0, currentTime: end };
    net.refuses_at(end, site, net.auth, &scene.approval().abi_encode(), error);
}

#[test]
fn an_open_session_expires_too() {
    let scene = Scene::new();
    scene.site.send(net().auth, scene.open());
    let end = scene.session.expiresAt;
    let error = SessionExpired { expiresAt: end, currentTime: end };
    net().refuses_at(end, someone(), net().auth, &scene.approval().abi_encode(), error);
}

#[test]
fn an_origin_is_text_of_at_most_256_bytes() {
    let mut scene = Scene::new();
    for origin in ["x".repeat(257), "a\nb".into()] {
        let length = U256::from(origin.len());
        scene.session.origin = origin;
        scene.refuses(scene.open(), InvalidOrigin { length });
        scene.refuses(scene.approval(), InvalidOrigin { length });
    }
    for origin in [String::new(), "é".repeat(128)] {
        scene.session.origin = origin;
        scene.site.send(net().auth, scene.open());
    }
}

#[test]
fn any_session_has_an_id_and_can_be_cancelled() {
    let mut scene = Scene::new();
    scene.session =
        Session { resource: "..\0".into(), origin: "\n".repeat(999), expiresAt: 0, ..scene.session };
    assert_eq!(net().view(net().auth, sessionIdCall { session: scene.session.clone() }), scene.id());
    scene.site.send(net().auth, scene.cancel());
    assert_eq!(scene.status().0, 3);
}

#[test]
fn a_group_must_have_code_and_answer_with_one_word() {
    let mut scene = Scene::new();
    let sha256 = Address::with_last_byte(2);
    for target in [someone(), scene.site.address, sha256] {
        scene.session.group = target;
        scene.refuses(scene.approval(), NoCode { target });
    }
    for code in [evm::answering(&[]), evm::answering(&[0; 31]), evm::answering(&[0; 64]), evm::reverting(&[])]
    {
        scene.session.group = net().deploy(code);
        scene.refuses(scene.approval(), CallFailed { target: scene.session.group });
    }
}

#[test]
fn another_session_auth_records_nothing_in_the_group() {
    let (scene, other) = (Scene::new(), net().deploy_program("session_auth"));
    let domain = eip712::domain(net().dev.chain_id(), other);
    let digest = eip712::approval_digest(&scene.session, scene.phone.address(), &domain);
    let call =
        approveSessionCall { signature: super::signatures::sign(&scene.phone, digest), ..scene.approval() };
    net().refuses(scene.site.address, other, call, NotSessionAuth { caller: other });
}

#[test]
fn the_domain_is_published() {
    let (fields, name, version, chain_id, contract, salt, extensions) =
        net().view(net().auth, eip712DomainCall {}).into();
    assert_eq!((fields.0, name.as_str(), version.as_str()), ([0x0f], "Roster", "1"));
    assert_eq!((chain_id, contract), (U256::from(net().dev.chain_id()), net().auth));
    assert_eq!((salt, extensions), (B256::ZERO, vec![]));
}
