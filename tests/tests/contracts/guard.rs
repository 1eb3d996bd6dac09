//! The example contract, which the guard in `roster-contracts` protects.

use alloy::{primitives::Address, sol};
use roster_contracts::interface::IRosterErrors::{AlreadyInitialized, CallFailed, PermissionDenied};
use roster_contracts::{GroupType, rights::WRITE};
use roster_tests::{Group, evm, net};

const MODERATE: u32 = 4;

sol! {
    function initialize(address group);
    function post(string notice);
    function takeDown();
    function notice() returns (string);
}

fn board_of(group: Address) -> Address {
    let board = net().deploy_program("notice_board");
    net().user().send(board, initializeCall { group });
    board
}

fn post(notice: &str) -> postCall {
    postCall { notice: notice.into() }
}

#[test]
fn a_guarded_method_follows_the_groups_rights() {
    let (net, group) = (net(), Group::new(GroupType::UserDefined));
    let board = board_of(group.address);
    let (writer, moderator, guest) =
        (group.member(&[("/board", WRITE)]), group.member(&[("/", MODERATE)]), net.user());
    let denied = |account, rights| PermissionDenied { account, resource: "/board".into(), rights };
    net.refuses(guest.address, board, initializeCall { group: guest.address }, AlreadyInitialized {});
    net.refuses(guest.address, board, post("Spam"), denied(guest.address, WRITE));

    group.lend(&writer, guest.address, "/board", WRITE);
    guest.send(board, post("Lunch at noon"));
    assert_eq!(net.view(board, noticeCall {}), "Lunch at noon");

    net.refuses(writer.address, board, takeDownCall {}, denied(writer.address, MODERATE));
    moderator.send(board, takeDownCall {});
    assert_eq!(net.view(board, noticeCall {}), "");

    group.remove(&[writer.address]);
    net.refuses(guest.address, board, post("Again"), denied(guest.address, WRITE));
}

#[test]
fn the_guard_stays_shut_without_a_clear_yes() {
    let net = net();
    let mocks = [evm::answering(&[1; 32]), evm::answering(&[1]), evm::reverting(&[])];
    for target in mocks.map(|code| net.deploy(code)).into_iter().chain([Address::random()]) {
        net.refuses(Address::random(), board_of(target), post("Spam"), CallFailed { target });
    }
}
