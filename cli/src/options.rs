//! Options that several commands have.

use std::{path::PathBuf, sync::Arc};

use alloy::primitives::{Address, B256};
use anyhow::{Context as _, Result, bail};
use roster_client::{
    ANY_CONTENT, Client, Group, Resource, Work,
    address::Pasted,
    hash_file,
    index::{Filter, GroupState, Index},
    rights,
    time::When,
};

use crate::{context::Context, output};

/// Where `roster serve` has its copy of the authenticator.
pub(crate) const DEFAULT_AUTHENTICATOR_URL: &str = "http://localhost:8787/authenticator/";

#[derive(clap::Args)]
pub(crate) struct GroupOption {
    /// The group: its address, or its name if you own it
    #[arg(long, short, env = "ROSTER_GROUP")]
    group: String,
}

impl GroupOption {
    pub(crate) async fn for_reading(&self, context: &Context) -> Result<Group> {
        self.open(context, &context.connect().await?).await
    }

    /// The group's index, up to date, and the present time.
    pub(crate) async fn index(&self, context: &Context) -> Result<(Index, u64)> {
        context.index(&self.for_reading(context).await?).await
    }

    pub(crate) async fn state(&self, context: &Context) -> Result<(Arc<GroupState>, u64)> {
        let (index, now) = self.index(context).await?;
        Ok((index.state()?, now))
    }

    /// The state, for showing `what` only version 2 has.
    pub(crate) async fn version_2_state(
        &self,
        context: &Context,
        what: &str,
    ) -> Result<(Arc<GroupState>, u64)> {
        context.version_2_state(&self.for_reading(context).await?, what).await
    }

    pub(crate) async fn open(&self, context: &Context, client: &Client) -> Result<Group> {
        match self.group.parse::<Pasted>() {
            Ok(pasted) => {
                let address = pasted.on(client.chain_id())?;
                Ok(context.store_of(client, address).await?.group(address).await?)
            }
            Err(error) if self.group.starts_with("0x") || self.group.contains(":0x") => Err(error.into()),
            Err(_) => {
                let store = context.store(client).await?;
                let with_key = |_| anyhow::Ok(context.with_key(client)?.address()?);
                let owner = client.address().or_else(with_key);
                let owner = owner.context("finding a group by its name needs its owner's key")?;
                Ok(store.group_named(&self.group, owner).await?)
            }
        }
    }
}

impl Context {
    /// The group's index, up to date, and the present time.
    pub(crate) async fn index(&self, group: &Group) -> Result<(Index, u64)> {
        let mut index = Index::open(Index::path_in(self.home()?, group), group).await?;
        if let Some(block) = self.from_block {
            index = index.begin_at(block);
        }
        let bar =
            output::progress_bar("Indexing", if group.version().await? == 1 { "blocks" } else { "events" });
        let now = index
            .sync_with(|progress| {
                bar.set_length(progress.total());
                bar.set_position(progress.done());
            })
            .await?;
        Ok((index, now.time))
    }

    pub(crate) async fn version_2_state(&self, group: &Group, what: &str) -> Result<(Arc<GroupState>, u64)> {
        group.require_version_2(what).await?;
        let (index, now) = self.index(group).await?;
        Ok((index.state()?, now))
    }
}

#[derive(clap::Args)]
pub(crate) struct AuthenticatorOption {
    /// The authenticator page that the link opens
    #[arg(long, env = "ROSTER_AUTHENTICATOR_URL", value_name = "URL", default_value = DEFAULT_AUTHENTICATOR_URL)]
    pub(crate) authenticator_url: url::Url,
}

/// What narrows a report.
#[derive(clap::Args)]
pub(crate) struct ReportOptions {
    /// Only what this account did or underwent; a member's includes its guests' and keys' work
    #[arg(long, value_name = "ADDRESS")]
    member: Option<Pasted>,
    /// Only this path and those below it
    #[arg(long, value_name = "PATH")]
    folder: Option<Resource>,
    /// Only work with one of these operations, such as write
    #[arg(long, value_name = "RIGHTS", value_parser = some_rights)]
    operation: Option<u32>,
    /// From this time on: a date, or a span back from now such as 7d
    #[arg(long, value_name = "WHEN")]
    since: Option<When>,
    /// Before this time; a date means its beginning, in UTC
    #[arg(long, value_name = "WHEN")]
    until: Option<When>,
    /// Print the result as CSV
    #[arg(long, conflicts_with = "json")]
    pub(crate) csv: bool,
}

impl ReportOptions {
    pub(crate) fn filter(&self, index: &Index, now: u64) -> Result<Filter> {
        let mut filter = Filter::default();
        filter.member = accounts_on(index.group().client(), self.member.as_slice())?.pop();
        (filter.folder, filter.operation) = (self.folder.clone(), self.operation);
        filter.since = self.since.and_then(|when| when.before(now));
        filter.until = self.until.and_then(|when| when.before(now));
        Ok(filter)
    }
}

#[derive(clap::Args)]
pub(crate) struct ReplacesOption {
    /// Write only over the content with this hash, or over `none` or `any` [default: what is there now]
    #[arg(long, value_name = "HASH", value_parser = previous_hash)]
    replaces: Option<B256>,
}

impl ReplacesOption {
    pub(crate) async fn work(
        &self,
        group: &Group,
        resource: Resource,
        operation: u32,
        content_hash: B256,
    ) -> Result<Work> {
        let previous_hash = match (self.replaces, operation & rights::WRITE != 0) {
            (Some(hash), true) => hash,
            (None, true) => group.content_of(&resource).await?,
            (Some(_), false) => bail!("--replaces is only for an operation that writes"),
            (None, false) => B256::ZERO,
        };
        Ok(Work { resource, operation, content_hash, previous_hash })
    }
}

/// A local file, and its place in the group.
#[derive(clap::Args)]
pub(crate) struct FileOptions {
    /// The file on this machine
    file: PathBuf,
    /// Its path in the group [default: its name, under /]
    path: Option<Resource>,
}

impl FileOptions {
    pub(crate) fn path_and_hash(&self) -> Result<(Resource, B256)> {
        let hash = hash_file(&self.file)?;
        let name = || {
            self.file.file_name().and_then(|name| name.to_str()).context("give the file's path in the group")
        };
        Ok((if let Some(path) = &self.path { path.clone() } else { name()?.parse()? }, hash))
    }
}

/// Rights, where none would be a mistake.
pub(crate) fn some_rights(typed: &str) -> Result<u32> {
    match rights::parse(typed)? {
        0 => bail!("name at least one right"),
        rights => Ok(rights),
    }
}

/// The addresses, unless one has another chain's prefix.
pub(crate) fn accounts_on(client: &Client, pasted: &[Pasted]) -> Result<Vec<Address>> {
    pasted.iter().map(|pasted| Ok(pasted.on(client.chain_id())?)).collect()
}

/// A length of time.
pub(crate) fn seconds(typed: &str) -> Result<u64> {
    match (typed.parse(), typed.parse()) {
        (Ok(seconds), _) | (_, Ok(When::Span(seconds))) => Ok(seconds),
        _ => bail!("write a span such as 90s, 12h or 7d"),
    }
}

pub(crate) fn sha256(typed: &str) -> Result<B256> {
    typed.parse().ok().context("a SHA-256 is 64 hex digits")
}

fn previous_hash(typed: &str) -> Result<B256> {
    match typed {
        "none" => Ok(B256::ZERO),
        "any" => Ok(ANY_CONTENT),
        hash => sha256(hash),
    }
}
