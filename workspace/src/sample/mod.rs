//! A group to try the workspace with, on the dev chain only. Its keys follow from public words.
//!
//! Its files arrive through real sessions. Nothing marks it as finished but the chain, so a start that was cut short
//! is completed by the next, and what a user has since changed or deleted stays that way.

use std::sync::Arc;

use alloy::{
    primitives::{Address, B256, Log, U256, keccak256, utils::Unit},
    signers::local::PrivateKeySigner,
    sol_types::SolEvent,
};
use bytes::Bytes;
use roster_client::{
    Error, Group, GroupType, NEVER, Resource,
    rights::{READ, WRITE},
};
use roster_contracts::interface::IGroupStore::GroupCreated;
use serde_json::json;

use crate::{
    App, Settings, StartError,
    error::Result,
    sessions::{Kind, Occasion, Request, Signed, State},
    sha256,
    storage::Blob,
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

pub(crate) async fn prepare(app: &Arc<App>, origin: &str) -> Result<(), StartError> {
    let group = find_or_create(app).await?;
    let unfilled = |problem: crate::error::Problem| StartError::Sample(problem.message);
    let mut missing = Vec::new();
    for file @ &(_, path, text) in FILES {
        if !app
            .is_version(Blob { group: group.address(), path, hash: sha256(text) })
            .await
            .map_err(unfilled)?
        {
            missing.push(file);
        }
    }
    if missing.len() == FILES.len() {
        add_people(app, &group).await?;
    }
    for file in missing {
        upload(app, &group, origin, *file).await.map_err(unfilled)?;
    }
    app.sample.get_or_init(|| group.address());
    Ok(())
}

/// The first group that the sample's owner ever created, whoever owns it now.
async fn find_or_create(app: &App) -> Result<Group, Error> {
    let store = app.store.with_client(&app.client().with_signer(OWNER.signer())?);
    let topics = json!([GroupCreated::SIGNATURE_HASH, null, OWNER.address().into_word()]);
    let filter = json!([{ "address": store.address(), "fromBlock": "earliest", "topics": topics }]);
    let logs: Vec<Log> = app.client().request("eth_getLogs", filter).await?;
    if let Some(created) = logs.iter().find_map(|log| GroupCreated::decode_log_data(&log.data).ok()) {
        return store.group(created.group).await;
    }
    fund(app, OWNER).await?;
    Ok(store.create_group("Sample team", GroupType::UserDefined).await?.0)
}

async fn fund(app: &App, role: Role) -> Result<(), Error> {
    app.client().transfer(role.address(), Unit::ETHER.wei() / U256::from(10)).await.map(drop)
}

async fn add_people(app: &App, group: &Group) -> Result<(), Error> {
    group.add_members(&[MEMBER, EDITOR, READER].map(Role::address)).await?;
    for (role, path, rights) in
        [(MEMBER, "/", READ | WRITE), (EDITOR, "/docs", READ | WRITE), (READER, "/", READ)]
    {
        group.grant(&[role.address()], &path.parse()?, rights, NEVER).await?;
    }
    fund(app, EDITOR).await?;
    let as_editor = group.with_client(&app.client().with_signer(EDITOR.signer())?);
    let in_a_week = app.client().now().await? + 7 * 24 * 3600;
    as_editor.delegate(GUEST.address(), &"/docs/review".parse()?, READ | WRITE, in_a_week).await.map(drop)
}

async fn upload(
    app: &Arc<App>,
    group: &Group,
    origin: &str,
    (role, path, text): (Role, &str, &'static str),
) -> Result<()> {
    let request = Request {
        kind: Kind::Upload,
        group: group.address(),
        path: path.to_owned(),
        hash: sha256(text),
        size: Some(text.len() as u64),
        previous_hash: Some(group.content_of(&Resource::exact(path)?).await?),
        account: None,
    };
    let occasion =
        Occasion { origin: origin.to_owned(), caller: None, seconds: Settings::DEFAULT_SESSION_SECONDS };
    let (entry, _) = app.begin(request, occasion).await?;
    let signature = app.request_of(&entry.terms).sign(&role.signer());
    app.approve(&entry, Signed { signer: role.address(), signature }).await?;
    app.upload(&entry, futures::stream::iter([Ok::<_, ()>(Bytes::from(text))])).await?;
    entry.until(|progress| progress.state.is_final() || progress.notice.is_some()).await;
    let progress = entry.progress();
    match progress.state {
        State::Done => Ok(()),
        state => Err(progress.error.or(progress.notice).unwrap_or_else(|| state.refusal())),
    }
}
