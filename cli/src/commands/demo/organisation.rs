//! The chapters that need version 2: a team, a sign-in and batches, in a studio that Olivia owns.

use alloy::signers::local::PrivateKeySigner;
use anyhow::Result;
use roster_client::{
    Change, Group, GroupType, NEVER, Receipt, Store,
    index::{Filter, Index},
    rights::{READ, WRITE},
};
use roster_contracts::interface::IRosterErrors::{NotOwner, PermissionDenied};

use super::{
    cast::Cast,
    narrator::Narrator,
    story::{create, write},
};

const SKETCHES: [&str; 3] = ["/design/logo.svg", "/design/cover.png", "/design/icons.zip"];
const HOUR: u32 = 3_600;

pub(super) async fn tell(narrator: &mut Narrator<'_>, store: &Store, cast: &Cast) -> Result<()> {
    if store.version().await? == 1 {
        return narrator
            .say("\nThis store is of version 1, which has no teams, sign-ins or batches to show.");
    }
    let (studio, bob) = (team(narrator, store, cast).await?, cast.bob.address());
    let browser = sign_in(narrator, &studio, cast).await?;
    batch(narrator, &studio, cast, &browser).await?;

    narrator.chapter("Off the team")?;
    narrator.sent("Olivia takes Bob off Design", &studio.remove_from_team(1, &[bob]).await?)?;
    narrator.check(&studio, bob, WRITE, SKETCHES[0], false).await?;
    narrator.check(&studio, browser.address(), WRITE, SKETCHES[0], false).await
}

async fn team(narrator: &mut Narrator<'_>, store: &Store, cast: &Cast) -> Result<Group> {
    narrator.chapter("A team: one grant for many")?;
    let (studio, bob) =
        (create(narrator, store, cast, "Studio", GroupType::OwnerDefined).await?, cast.bob.address());
    let changes = [
        Change::CreateTeam { team: 1, name: "Design".to_owned() },
        Change::GrantTeam { team: 1, path: "/design".parse()?, rights: READ | WRITE, expires_at: NEVER },
    ];
    let receipt = studio.apply(&changes).await?;
    narrator.sent("in one batch she makes the team Design and grants it read,write on /design", &receipt)?;
    narrator.check(&studio, bob, WRITE, SKETCHES[0], false).await?;
    narrator.sent("she puts Bob in it", &studio.add_to_team(1, &[bob]).await?)?;
    narrator.check(&studio, bob, WRITE, SKETCHES[0], true).await?;
    Ok(studio)
}

async fn sign_in(narrator: &mut Narrator<'_>, studio: &Group, cast: &Cast) -> Result<PrivateKeySigner> {
    narrator.chapter("Signing in: one signature, and a key works for its member")?;
    let browser = PrivateKeySigner::random();
    narrator.introduce("Laptop", browser.address())?;
    narrator.sent("Olivia allows sign-ins of up to two hours", &studio.set_sign_in_limit(2 * HOUR).await?)?;
    let (key, expires_at) = (browser.address(), studio.client().now().await? + u64::from(HOUR));
    let change = Change::SignIn { key, path: "/".parse()?, rights: READ | WRITE, expires_at };
    narrator.sent(
        "Bob signs Laptop in for an hour, and Olivia pays",
        &relay(studio, &cast.bob, &[change]).await?,
    )?;
    narrator.check(studio, key, WRITE, SKETCHES[0], true).await?;
    let coup = relay(studio, &browser, &[Change::AddToTeam { team: 1, accounts: vec![cast.alice] }]).await;
    narrator.refused::<NotOwner>("Laptop puts Alice in Design", coup)?;
    Ok(browser)
}

async fn batch(
    narrator: &mut Narrator<'_>,
    studio: &Group,
    cast: &Cast,
    browser: &PrivateKeySigner,
) -> Result<()> {
    narrator.chapter("A batch: one signature, all or nothing")?;
    let mut writes = Vec::new();
    for path in SKETCHES.into_iter().chain(["/payroll"]) {
        writes.push(Change::Record(write(studio, path).await?));
    }
    let too_much = relay(studio, browser, &writes).await;
    narrator
        .refused::<PermissionDenied>("Laptop signs for three files in /design and for /payroll", too_much)?;
    narrator
        .sent("it signs for the three alone", &relay(studio, browser, &writes[..SKETCHES.len()]).await?)?;

    let index = Index::open(":memory:", studio).await?;
    index.sync().await?;
    let shares = index.contributions(&Filter::default())?;
    let writes = shares.iter().map(|share| (share.member, share.tally.writes, share.guests.len()));
    narrator.fact("the three writes are Bob's own", writes.eq([(cast.bob.address(), 3, 0)]))
}

/// Has a key without ether sign for the changes, and Olivia submit them.
async fn relay(
    group: &Group,
    signer: &PrivateKeySigner,
    changes: &[Change],
) -> roster_client::Result<Receipt> {
    let request = group.request_batch(changes, "roster demo", 300).await?;
    group.store().approve_batch(&request, signer.address(), request.sign(signer)).await
}
