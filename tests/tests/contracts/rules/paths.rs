use roster_contracts::interface::ISessionAuth::openSessionCall;
use roster_contracts::path::PathFault::*;

use super::prelude::*;

#[test]
fn canonical_paths_up_to_the_limits_are_taken() {
    let group = Group::new(OwnerDefined);
    let (deepest, longest) = ("/a".repeat(32), format!("/{}", "x".repeat(1023)));
    for resource in ["/", "/...", "/.a/b./..c", "/ /a b", "/문서/🙂.md", "/\u{80}", &deepest, &longest] {
        let member = group.member(&[(resource, READ)]).address;
        assert!(group.allows(member, resource, READ), "{resource}");
    }
}

#[test]
fn any_other_path_reverts_with_its_fault() {
    let (group, too_deep) = (Group::new(Public), "/a".repeat(33));
    let cases: [(&[u8], _); 17] = [
        (b"", NotAbsolute),
        (b"docs", NotAbsolute),
        (b"//", EmptySegment),
        (b"/docs/", EmptySegment),
        (b"/a//b", EmptySegment),
        (b"/.", DotSegment),
        (b"/a/../b", DotSegment),
        (b"/a/..", DotSegment),
        (b"/a\\b", BadCharacter),
        (b"/a\0", BadCharacter),
        (b"/a\x1f", BadCharacter),
        (b"/a\x7f", BadCharacter),
        (b"/a\xc0\xafb", BadCharacter),
        (b"/\xed\xa0\x80", BadCharacter),
        (b"/\xf4\x90\x80\x80", BadCharacter),
        (b"/\xe2\x82/b", BadCharacter),
        (too_deep.as_bytes(), TooDeep),
    ];
    let check =
        |resource| verifyPermissionCall { account: group.owner.address, resource, rights: READ }.abi_encode();
    for (path, fault) in cases {
        let error = InvalidPath { resource: path.to_vec().into(), fault: fault as u8 };
        net().refuses_at(net().now(), someone(), group.address, &with_raw_string(check, path), error);
    }
    let too_long = contentOfCall { resource: format!("/{}", "x".repeat(1024)) };
    group.refuses(someone(), too_long, PathTooLong { length: U256::from(1025) });
}

#[test]
fn every_method_checks_its_path_whoever_is_asked_about() {
    let (group, shared) = (Group::new(UserDefined), Group::new(Anonymous));
    let (owner, account, zero) = (group.owner.address, someone(), B256::ZERO);
    let path = || "/docs/".to_owned();
    let error = || InvalidPath { resource: path().into_bytes().into(), fault: EmptySegment as u8 };
    group.refuses(owner, verifyPermissionCall { account, resource: path(), rights: 0 }, error());
    group.refuses(owner, rightsOfCall { account, resource: path() }, error());
    group.refuses(owner, grantOfCall { account, resource: path() }, error());
    group.refuses(owner, contentOfCall { resource: path() }, error());
    group.refuses(
        owner,
        setRightsCall { accounts: vec![], resource: path(), rights: 1, expiresAt: 0 },
        error(),
    );
    group.refuses(
        owner,
        delegateCall { temporary: account, resource: path(), rights: 1, expiresAt: 0 },
        error(),
    );
    let work = recordWorkCall { resource: path(), operation: 1, contentHash: zero, previousHash: zero };
    group.refuses(owner, work, error());
    shared.refuses(
        shared.owner.address,
        setSharedRightsCall { resource: path(), rights: 1, expiresAt: 0 },
        error(),
    );

    let session = Session { resource: path(), ..group.write_session(&group.owner) };
    net().refuses(owner, net().auth, net().approval(&session, group.owner.key()), error());
    net().refuses(owner, net().auth, openSessionCall { session }, error());
}
