//! The demo's story: Olivia runs a lab, Alice works in it and sponsors the guest Gus, and Bob approves by phone.

use alloy::primitives::B256;
use anyhow::Result;
use roster_client::{
    ApprovalRequest, Group, GroupType, Groups, NEVER, Resource, SessionStatus, Store, Work, group_type_name,
    index::{Filter, Index},
    rights::{READ, WRITE},
    time,
};
use roster_contracts::interface::IRosterErrors::{
    NotOwner, PermissionDenied, WrongGroupType, WrongSessionStatus,
};
use serde_json::json;

use super::{cast::Cast, narrator::Narrator, organisation};
use crate::{commands::contributions, options::DEFAULT_AUTHENTICATOR_URL, output::events};

const PLAN: &str = "/docs/q3/plan.md";
const NOTES: &str = "/docs/q3/notes.md";
const WEEK: u64 = 7 * 86_400;

pub(super) async fn tell(narrator: &mut Narrator<'_>, store: &Store) -> Result<()> {
    let cast = Cast::gather(narrator, store.client()).await?;
    simple_groups(narrator, store, &cast).await?;
    let lab = lab(narrator, store, &cast).await?;
    guest(narrator, &lab, &cast).await?;
    session(narrator, &lab, &cast).await?;
    organisation::tell(narrator, store, &cast).await?;
    new_owner(narrator, &lab, &cast).await?;
    history(narrator, &lab, &cast).await
}

/// A group with Alice and Bob in it.
pub(super) async fn create(
    narrator: &mut Narrator<'_>,
    store: &Store,
    cast: &Cast,
    name: &str,
    kind: GroupType,
) -> Result<Group> {
    let (group, receipt) = store.create_group(name, kind).await?;
    narrator.sent(format!("Olivia creates the {} group \"{name}\"", group_type_name(kind)), &receipt)?;
    narrator.sent("she adds Alice and Bob", &group.add_members(&[cast.alice, cast.bob.address()]).await?)?;
    Ok(group)
}

async fn simple_groups(narrator: &mut Narrator<'_>, store: &Store, cast: &Cast) -> Result<()> {
    let (alice, bob, gus, docs) = (cast.alice, cast.bob.address(), cast.gus.address(), "/docs".parse()?);

    narrator.chapter("A public group: every member holds every right")?;
    let group = create(narrator, store, cast, "Commons", GroupType::Public).await?;
    narrator.check(&group, bob, WRITE, PLAN, true).await?;
    narrator.check(&group, gus, READ, PLAN, false).await?;

    narrator.chapter("An anonymous group: all members share the same grants")?;
    let group = create(narrator, store, cast, "Library", GroupType::Anonymous).await?;
    narrator.sent("she grants everyone read on /docs", &group.grant_shared(&docs, READ, NEVER).await?)?;
    narrator.check(&group, bob, READ, PLAN, true).await?;
    narrator.check(&group, bob, WRITE, PLAN, false).await?;

    narrator.chapter("An owner-defined group: each member has grants of their own")?;
    let group = create(narrator, store, cast, "Office", GroupType::OwnerDefined).await?;
    narrator.sent("she grants Alice read on /docs", &group.grant(&[alice], &docs, READ, NEVER).await?)?;
    narrator.check(&group, alice, READ, PLAN, true).await?;
    narrator.check(&group, alice, READ, "/docs-private", false).await?;
    narrator.check(&group, bob, READ, PLAN, false).await?;
    let lending = group.with_client(&cast.as_alice).delegate(gus, &docs, READ, NEVER).await;
    narrator.refused::<WrongGroupType>("Alice invites Gus", lending)
}

async fn lab(narrator: &mut Narrator<'_>, store: &Store, cast: &Cast) -> Result<Group> {
    narrator.chapter("A user-defined group: members may also lend their rights to guests")?;
    let lab = create(narrator, store, cast, "Lab", GroupType::UserDefined).await?;
    let receipt =
        lab.grant(&[cast.alice, cast.bob.address()], &"/docs".parse()?, READ | WRITE, NEVER).await?;
    narrator.sent("she grants both read,write on /docs", &receipt)?;

    let as_alice = lab.with_client(&cast.as_alice);
    narrator.sent(
        format!("Alice records a write of {PLAN}"),
        &as_alice.record(&write(&lab, PLAN).await?).await?,
    )?;
    let trespass = as_alice.record(&write(&lab, "/payroll").await?).await;
    narrator.refused::<PermissionDenied>("Alice records a write of /payroll", trespass)?;
    Ok(lab)
}

async fn guest(narrator: &mut Narrator<'_>, lab: &Group, cast: &Cast) -> Result<()> {
    narrator.chapter("A guest, whose rights shrink with the sponsor's")?;
    let (gus, in_a_week) = (cast.gus.address(), lab.client().now().await? + WEEK);
    let receipt =
        lab.with_client(&cast.as_alice).delegate(gus, &"/docs/q3".parse()?, READ | WRITE, in_a_week).await?;
    narrator.sent("Alice lends Gus read,write on /docs/q3 for a week", &receipt)?;
    narrator.check(lab, gus, WRITE, NOTES, true).await?;
    narrator.check(lab, gus, READ, "/docs/q2", false).await?;

    let request = lab.request(write(lab, NOTES).await?, "roster demo", 300).await?;
    let receipt = lab.store().approve(&request, gus, request.sign(&cast.gus)).await?;
    narrator
        .sent(format!("Gus signs for a write of {NOTES}, which takes Olivia one transaction"), &receipt)?;

    let receipt = lab.grant(&[cast.alice], &"/docs".parse()?, READ, NEVER).await?;
    narrator.sent("Olivia narrows Alice's grant on /docs to read", &receipt)?;
    narrator.check(lab, gus, WRITE, NOTES, false).await?;
    narrator.check(lab, gus, READ, NOTES, true).await
}

async fn session(narrator: &mut Narrator<'_>, lab: &Group, cast: &Cast) -> Result<()> {
    narrator.chapter("A session, approved by scanning its QR code")?;
    let (store, bob) = (lab.store(), cast.bob.address());
    let request = lab.request(write(lab, PLAN).await?, "roster demo", 300).await?;
    narrator.sent(
        format!("Olivia's DApp opens a session to write {PLAN}"),
        &store.open_session(&request).await?,
    )?;
    let link = request.link(DEFAULT_AUTHENTICATOR_URL)?;
    narrator.show_code(&link)?;

    let scanned: ApprovalRequest = link.parse()?;
    let by_gus = store.approve(&request, cast.gus.address(), scanned.sign(&cast.gus)).await;
    narrator.refused::<PermissionDenied>("Gus signs first", by_gus)?;
    store.review_for(&scanned, bob).await?;
    let signature = scanned.sign(&cast.bob);
    narrator.fact(
        "Bob reads the code and signs, with a key that holds no ether",
        lab.client().balance(bob).await?.is_zero(),
    )?;
    narrator
        .sent("the DApp submits his approval", &store.approve(&request, bob, signature.clone()).await?)?;

    let is_approved = store.session_status(request.id()).await? == (SessionStatus::Approved, Some(bob));
    let is_written = lab.content_of(&PLAN.parse()?).await? == request.session.contentHash;
    narrator
        .fact("the session is approved by Bob, and the file has the new hash", is_approved && is_written)?;
    narrator.refused::<WrongSessionStatus>(
        "the approval is replayed",
        store.approve(&request, bob, signature).await,
    )
}

async fn new_owner(narrator: &mut Narrator<'_>, lab: &Group, cast: &Cast) -> Result<()> {
    narrator.chapter("A change of owner")?;
    narrator.sent("Olivia nominates Alice", &lab.transfer_ownership(Some(cast.alice)).await?)?;
    narrator.sent("Alice accepts", &lab.with_client(&cast.as_alice).accept_ownership().await?)?;
    let alices = lab.store().groups(Groups::OwnedBy(cast.alice)).await?;
    narrator.fact(
        "the store lists Lab as Alice's",
        alices.iter().map(|group| group.address).eq([lab.address()]),
    )?;
    narrator.refused::<NotOwner>("Olivia removes Bob", lab.remove_members(&[cast.bob.address()]).await)
}

async fn history(narrator: &mut Narrator<'_>, lab: &Group, cast: &Cast) -> Result<()> {
    narrator.chapter("Lab's history, from its events")?;
    let index = Index::open(":memory:", lab).await?;
    index.sync().await?;
    let events = index.events_after(0, usize::MAX)?.unwrap_or_default();
    for event in &events {
        let sentence = events::sentence(event, |account| narrator.name(account));
        narrator.say(format!("  {}  {sentence}", time::format(event.time)))?;
    }

    narrator.chapter("Who contributed what")?;
    let shares = index.contributions(&Filter::default())?;
    let chart = contributions::chart(&shares, |account| narrator.name(account));
    narrator.say(format!("  {}", chart.replace('\n', "\n  ")))?;
    let changes = shares.iter().map(|share| (share.member, share.tally.changes));
    narrator
        .fact("Gus's write is credited to Alice", changes.eq([(cast.alice, 2), (cast.bob.address(), 1)]))?;
    let store = lab.store().address();
    narrator
        .finish(json!({ "store": store, "group": lab.address(), "history": events, "contributions": shares }))
}

/// A write of some new content over what the path has now.
pub(super) async fn write(group: &Group, path: &str) -> Result<Work> {
    let path: Resource = path.parse()?;
    let previous = group.content_of(&path).await?;
    Ok(Work::write(path, B256::random(), previous))
}
