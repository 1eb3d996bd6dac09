//! A group to try the workspace with, on the dev chain only. Its keys follow from public words.
//!
//! Its files arrive through real sessions. Nothing marks it as finished but the chain, so a start that was cut short
//! is completed by the next, and what a user has since changed or deleted stays that way.

use alloy::{
    primitives::{Address, B256, Log, U256, keccak256, utils::Unit},
    signers::{SignerSync, local::PrivateKeySigner},
    sol_types::SolEvent,
};
use bytes::Bytes;
use roster_client::{
    Error, Group, GroupType, NEVER, Resource, Store,
    rights::{READ, WRITE},
};
use roster_contracts::interface::IGroupStore::GroupCreated;
use serde_json::json;

use crate::{
    Settings, StartError,
    error::{Problem, Result},
    joining::SIGN_IN_SECONDS,
    parts::Parts,
    plan::Op,
    sessions::{Kind, Occasion, Request, State},
    sha256,
};

/// One of the sample's accounts.
#[derive(Clone, Copy)]
pub(crate) struct Role(&'static str);

pub(crate) const OWNER: Role = Role("owner");
/// Whom a newcomer plays.
pub(crate) const MEMBER: Role = Role("member");
const EDITOR: Role = Role("editor");
const READER: Role = Role("reader");
const GUEST: Role = Role("guest");

const NAMES: [(Role, &str); 5] =
    [(OWNER, "Olga"), (MEMBER, "Mina"), (EDITOR, "Eduardo"), (READER, "Ravi"), (GUEST, "Gwen")];

const PLAN: &str = "# Plan\n\n1. Collect a week of readings.\n2. Compare the two sites.\n";
const LONGER_PLAN: &str =
    "# Plan\n\n1. Collect a week of readings.\n2. Compare the two sites.\n3. Write the report.\n";
/// Who uploads what, in order.
const FILES: &[(Role, &str, &str)] = &[
    (OWNER, "/Welcome.md", include_str!("welcome.md")),
    (EDITOR, "/docs/plan.md", PLAN),
    (MEMBER, "/data/readings.csv", "day,north,south\n1,11.2,13.0\n2,10.8,13.4\n3,11.9,12.7\n"),
    (MEMBER, "/docs/plan.md", LONGER_PLAN),
    (EDITOR, "/docs/report.md", "# Report\n\nThe south site was warmer on every day so far.\n"),
    (GUEST, "/docs/review/comments.txt", "Three days are too few to tell. Wait for the whole week.\n"),
];

impl Role {
    pub(crate) fn key(self) -> B256 {
        keccak256(format!("Roster sample {}", self.0))
    }

    fn signer(self) -> PrivateKeySigner {
        PrivateKeySigner::from_bytes(&self.key()).expect("these few hashes are valid keys")
    }

    fn address(self) -> Address {
        self.signer().address()
    }
}

pub(crate) async fn prepare(parts: &Parts, origin: &str) -> Result<(), StartError> {
    let group = find_or_create(&parts.relayer.store).await?;
    parts.groups.hosting.add(group.address());
    fill(parts, &group, origin).await.map_err(|problem| StartError::Sample(problem.message))?;
    parts.sample.get_or_init(|| group.address());
    Ok(())
}

async fn fill(parts: &Parts, group: &Group, origin: &str) -> Result<()> {
    let hosted = parts.groups.hosted(group.address()).await?;
    let missing = hosted.read(|at| {
        let mut missing = Vec::new();
        for &(role, path, text) in FILES {
            if at.index.versions(&Resource::exact(path)?)?.iter().all(|version| version.hash != sha256(text))
            {
                missing.push((role, path, text));
            }
        }
        Ok(missing)
    });
    let missing = missing.await?;
    if missing.len() == FILES.len() {
        add_people(&parts.relayer.store, group).await?;
        let names = NAMES.map(|(role, name)| Op::Name { account: role.address(), name: name.to_owned() });
        perform(parts, group, origin, OWNER, names.into(), "").await?;
    }
    for (role, path, text) in missing {
        let previous_hash = Some(group.content_of(&Resource::exact(path)?).await?);
        let (path, hash, size) = (path.to_owned(), sha256(text), text.len() as u64);
        perform(
            parts,
            group,
            origin,
            role,
            vec![Op::Upload { path, hash, size, previous_hash, replace: true }],
            text,
        )
        .await?;
    }
    Ok(())
}

/// The first group that the sample's owner ever created, whoever owns it now.
async fn find_or_create(bank: &Store) -> Result<Group, Error> {
    let store = bank.with_client(&bank.client().with_signer(OWNER.signer())?);
    let topics = json!([GroupCreated::SIGNATURE_HASH, null, OWNER.address().into_word()]);
    let filter = json!([{ "address": store.address(), "fromBlock": "earliest", "topics": topics }]);
    let logs: Vec<Log> = store.client().request("eth_getLogs", filter).await?;
    if let Some(created) = logs.iter().find_map(|log| GroupCreated::decode_log_data(&log.data).ok()) {
        return store.group(created.group).await;
    }
    fund(bank, OWNER).await?;
    Ok(store.create_group("Sample team", GroupType::UserDefined).await?.0)
}

async fn fund(bank: &Store, role: Role) -> Result<(), Error> {
    bank.client().transfer(role.address(), Unit::ETHER.wei() / U256::from(10)).await.map(drop)
}

async fn add_people(bank: &Store, group: &Group) -> Result<(), Error> {
    group.add_members(&[MEMBER, EDITOR, READER].map(Role::address)).await?;
    for (role, path, rights) in
        [(MEMBER, "/", READ | WRITE), (EDITOR, "/docs", READ | WRITE), (READER, "/", READ)]
    {
        group.grant(&[role.address()], &path.parse()?, rights, NEVER).await?;
    }
    if group.version().await? > 1 {
        group.set_sign_in_limit(SIGN_IN_SECONDS).await?;
        group.set_admin(MEMBER.address(), true).await?;
        if group.teams().await?.is_empty() {
            group.create_team("Field work").await?;
        }
        group.add_to_team(1, &[MEMBER, READER].map(Role::address)).await?;
        group.grant_team(1, &"/data".parse()?, READ | WRITE, NEVER).await?;
    }
    fund(bank, EDITOR).await?;
    let as_editor = group.with_client(&group.client().with_signer(EDITOR.signer())?);
    let in_a_week = group.client().now().await? + 7 * 24 * 3600;
    as_editor.delegate(GUEST.address(), &"/docs/review".parse()?, READ | WRITE, in_a_week).await.map(drop)
}

/// Goes through a whole session as `role`. `text` is what its operations upload.
async fn perform(
    parts: &Parts,
    group: &Group,
    origin: &str,
    role: Role,
    ops: Vec<Op>,
    text: &'static str,
) -> Result<()> {
    let request = Request { kind: Kind::Batch, group: group.address(), ops, account: None, after: None };
    let occasion =
        Occasion { origin: origin.to_owned(), caller: None, seconds: Settings::DEFAULT_SESSION_SECONDS };
    let (entry, _) = parts.opener.begin(request, occasion).await?;
    let digest = parts.relayer.digest(&entry.terms.ask, role.address());
    let signature = role.signer().sign_hash_sync(&digest).map_err(Problem::internal)?;
    parts.approver.approve(&entry, role.address(), signature.as_bytes().into()).await?;
    if !text.is_empty() {
        parts.uploads.receive(&entry, 0, Box::pin(futures::stream::iter([Ok(Bytes::from(text))]))).await?;
    }
    entry.until(|progress| progress.state.is_final() || progress.notice.is_some()).await;
    let progress = entry.progress();
    match progress.state {
        State::Done => Ok(()),
        state => Err(progress.error.or(progress.notice).unwrap_or_else(|| state.refusal())),
    }
}
