use super::prelude::*;

const FILE: &str = "/docs/plan.md";
const NONE: B256 = B256::ZERO;
const FIRST: B256 = B256::repeat_byte(1);
const SECOND: B256 = B256::repeat_byte(2);

fn work(operation: u32, content: B256, previous: B256) -> recordWorkCall {
    recordWorkCall { resource: FILE.into(), operation, contentHash: content, previousHash: previous }
}

#[test]
fn a_write_sets_the_content_and_credits_the_member() {
    let group = Group::new(OwnerDefined);
    let writer = group.member(&[("/docs", WRITE)]);
    assert_logs!(
        writer.send(group.address, work(WRITE, FIRST, NONE)),
        group.address => WorkRecorded {
            actor: writer.address,
            member: writer.address,
            resource: FILE.into(),
            operation: WRITE,
            contentHash: FIRST,
            sessionId: NONE,
        },
    );
    assert_eq!([group.content(FILE), group.content("/docs")], [FIRST, NONE]);
}

#[test]
fn a_guests_work_is_credited_to_the_sponsor() {
    let (group, guest) = (Group::new(UserDefined), net().user());
    group.lend(&group.owner, guest.address, "/docs", WRITE);
    let event = &guest.send(group.address, work(WRITE, FIRST, NONE)).events::<WorkRecorded>()[0];
    assert_eq!((event.actor, event.member), (guest.address, group.owner.address));
}

#[test]
fn work_needs_every_bit_of_its_operation() {
    let group = Group::new(OwnerDefined);
    let reader = group.member(&[("/docs", READ)]).address;
    for (account, rights) in
        [(reader, WRITE), (reader, READ | WRITE), (someone(), READ), (group.owner.address, 0)]
    {
        let error = PermissionDenied { account, resource: FILE.into(), rights };
        group.refuses(account, work(rights, FIRST, NONE), error);
    }
}

#[test]
fn only_an_operation_with_write_tests_or_changes_the_content() {
    let group = Group::new(Public);
    group.send(work(READ | WRITE | 8, FIRST, NONE));
    for operation in [READ, 8] {
        assert_eq!(
            group.send(work(operation, SECOND, SECOND)).events::<WorkRecorded>()[0].contentHash,
            SECOND
        );
    }
    assert_eq!(group.content(FILE), FIRST);
}

#[test]
fn nobody_overwrites_a_version_that_they_never_saw() {
    let group = Group::new(Public);
    let stale = |expected, actual| {
        let error = ContentChanged { resource: FILE.into(), expected, actual };
        group.refuses(group.owner.address, work(WRITE, SECOND, expected), error);
    };
    stale(FIRST, NONE);
    group.send(work(WRITE, FIRST, NONE));
    stale(NONE, FIRST);
    stale(ANY_CONTENT ^ B256::with_last_byte(1), FIRST);
    group.send(work(WRITE, SECOND, FIRST));
    stale(FIRST, SECOND);
    group.send(work(WRITE, FIRST, ANY_CONTENT));
    assert_eq!(group.content(FILE), FIRST);
}

#[test]
fn a_zero_hash_deletes_the_content_and_leaves_the_rights() {
    let group = Group::new(OwnerDefined);
    let writer = group.member(&[(FILE, WRITE)]);
    writer.send(group.address, work(WRITE, FIRST, NONE));
    writer.send(group.address, work(WRITE, NONE, FIRST));
    assert_eq!(group.content(FILE), NONE);
    assert!(group.allows(writer.address, FILE, WRITE));
}

#[test]
fn only_the_groups_session_auth_records_for_others() {
    let (group, guest) = (Group::new(UserDefined), someone());
    let owner = group.owner.address;
    group.lend(&group.owner, guest, "/docs", WRITE);
    let call = recordSessionWorkCall {
        actor: guest,
        resource: FILE.into(),
        operation: WRITE,
        contentHash: FIRST,
        previousHash: NONE,
        sessionId: SECOND,
    };
    for caller in [owner, guest, net().store] {
        group.refuses(caller, call.clone(), NotSessionAuth { caller });
    }
    assert_eq!(net().wait(net().dev.simulate(net().auth, group.address, &call)), owner);
}
