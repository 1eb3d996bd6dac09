//! `roster sign-in`.

use alloy::signers::local::PrivateKeySigner;
use anyhow::{Context as _, Result, ensure};
use roster_client::{
    Change, Resource,
    address::Pasted,
    rights,
    time::{self, When},
};
use roster_contracts::interface::IUserGroup::DelegationRevoked;
use serde_json::json;

use crate::{
    context::Context,
    delivery::ChangeOptions,
    options::{GroupOption, seconds, some_rights},
    output::{self, count, sentences, table},
};

const USUAL_SECONDS: u64 = 12 * 3_600;
/// This machine's clock may be ahead of the chain's, which would put the full limit out of bounds.
const CLOCK_MARGIN: u64 = 60;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Show or set how long a sign-in may last; at 0, where a group begins, nobody can sign in
    #[command(
        after_help = "Examples:\n  roster sign-in limit --group Lab\n  roster sign-in limit 1d --group Lab"
    )]
    #[command(mut_group("unsent", |group| group.requires("limit")))]
    Limit {
        /// A span of up to 30d, or 0
        #[arg(value_name = "SPAN", value_parser = seconds)]
        limit: Option<u64>,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// Let a key work as you for a while, and print that key
    ///
    /// It can never administer or invite, and holds no more than you do at the time.
    #[command(after_help = "Examples:
  BOT_KEY=$(roster sign-in start /reports write --expires 8h --group Lab)
  roster sign-in start --key $BOT --group Lab")]
    Start(Start),
    /// List the live sign-ins
    #[command(
        after_help = "Examples:\n  roster sign-in list --group Lab\n  roster sign-in list $ALICE --group Lab"
    )]
    List {
        /// Only this member's
        member: Option<Pasted>,
        #[command(flatten)]
        group: GroupOption,
    },
    /// End sign-ins, as their member, an admin or the key itself
    #[command(
        after_help = "Examples:\n  roster sign-in end $BOT --group Lab\n  roster sign-in end --of $ALICE --group Lab"
    )]
    End(End),
}

#[derive(clap::Args)]
pub(crate) struct Start {
    /// The file or folder that the key may work on
    #[arg(default_value = "/")]
    path: Resource,
    /// What it may do there
    #[arg(default_value = "read,write", value_parser = some_rights)]
    rights: u32,
    /// A span or a date [default: 12h, or the group's limit if that is less]
    #[arg(long, value_name = "WHEN")]
    expires: Option<When>,
    /// Sign in the key of this address, and make none
    #[arg(long, value_name = "ADDRESS")]
    key: Option<Pasted>,
    #[command(flatten)]
    options: ChangeOptions,
}

#[derive(clap::Args)]
pub(crate) struct End {
    /// The keys' addresses
    #[arg(value_name = "ADDRESS", value_delimiter = ',', required_unless_present = "of")]
    keys: Vec<Pasted>,
    /// End all of this member's
    #[arg(long, value_name = "MEMBER", conflicts_with = "keys")]
    of: Option<Pasted>,
    #[command(flatten)]
    options: ChangeOptions,
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Limit { limit: None, options } => {
                let limit = options.group.for_reading(context).await?.sign_in_limit().await?;
                context.print(&json!({ "limit": limit }), limit_sentence(limit) + ".")
            }
            Self::Limit { limit: Some(limit), options } => {
                let limit = u32::try_from(limit).ok().context("a sign-in lasts 30 days at most")?;
                let done = limit_sentence(limit) + "; those that are live go on";
                let editor = options.open(context).await?;
                editor.finish(&[Change::SetSignInLimit(limit)], json!({ "limit": limit }), done).await
            }
            Self::Start(start) => start.run(context).await,
            Self::List { member, group } => {
                let (state, now) = group.version_2_state(context, "signing in").await?;
                let member = member.map(|member| member.on(state.chain_id())).transpose()?;
                let mut sign_ins = state.sign_ins(now);
                sign_ins.retain(|sign_in| member.is_none_or(|member| member == sign_in.member));
                let rows = sign_ins.iter().map(|it| {
                    let (lent, expires) =
                        (rights::format_on(&it.lent.path, it.lent.rights), time::format(it.lent.expires_at));
                    [it.key.to_string(), it.member.to_string(), lent, expires, it.lent.path.clone()]
                });
                context.print(
                    &sign_ins,
                    table(["key", "member", "rights", "expires", "path"], rows, "No sign-ins."),
                )
            }
            Self::End(end) => end.run(context).await,
        }
    }
}

fn limit_sentence(limit: u32) -> String {
    match limit {
        0 => "Nobody can sign in".to_owned(),
        _ => format!("A sign-in may last {}", time::format_span(limit.into())),
    }
}

impl Start {
    async fn run(self, context: &Context) -> Result<()> {
        let Self { path, rights, .. } = self;
        let editor = self.options.open(context).await?;
        let (client, limit) = (editor.group.client(), u64::from(editor.group.sign_in_limit().await?));
        ensure!(
            editor.sends() || self.key.is_some(),
            "name the key with --key, since none is made unless it is sent"
        );
        let longest = limit - CLOCK_MARGIN.min(limit / 2);
        let expires = match self.expires {
            None => When::Span(USUAL_SECONDS.min(longest).max(1)),
            Some(When::Span(span)) if span <= limit => When::Span(span.min(longest)),
            Some(other) => other,
        };
        let (made, expires_at) = (PrivateKeySigner::random(), expires.after(client.now().await?));
        let key = self.key.map_or(Ok(made.address()), |key| key.on(client.chain_id()))?;

        let secret = self.key.is_none().then(|| made.to_bytes().to_string());
        let fields = json!({ "key": key, "path": path, "rights": rights, "expiresAt": expires_at, "privateKey": secret });
        let done = format!("Signed in {key} for {}", sentences::terms(&path, rights, expires_at));
        let change = [Change::SignIn { key, path, rights, expires_at }];
        let Some(secret) = secret else { return editor.finish(&change, fields, done).await };
        let receipt = context.keeping(&fields, &secret, editor.group.apply(&change).await)?;
        context.remark(format!(
            "{done} ({}).\nThis is its private key, which is kept nowhere else:",
            output::cost(&receipt)
        ));
        context.print(&output::merged(fields, &receipt), secret)
    }
}

impl End {
    async fn run(self, context: &Context) -> Result<()> {
        let editor = self.options.open(context).await?;
        let (state, now) = context.version_2_state(&editor.group, "signing in").await?;
        let mut keys = editor.accounts(&self.keys)?;
        if let Some(member) = keys.iter().find(|&&key| state.is_member(key)) {
            anyhow::bail!("{member} is a member, not a key; `--of {member}` ends all its sign-ins");
        }
        if let Some(member) = self.of.map(|member| member.on(state.chain_id())).transpose()? {
            keys.extend(state.sign_ins(now).iter().filter(|it| it.member == member).map(|it| it.key));
        }
        if keys.is_empty() {
            return context.print_nothing_to_do(json!({ "ended": keys }), "that member has no live sign-in");
        }
        let changes: Vec<_> = keys.into_iter().map(Change::Revoke).collect();
        let Some(receipt) = editor.apply(&changes, &json!({})).await? else { return Ok(()) };
        let ended: Vec<_> =
            receipt.events::<DelegationRevoked>().iter().map(|event| event.temporary).collect();
        context.print_sent(
            &receipt,
            json!({ "ended": ended }),
            format!("Ended {}", count(ended.len(), "sign-in")),
        )
    }
}
