//! One module for each command or family of commands. Its options hold the help, and their `run` does the work.

use anyhow::Result;

use crate::context::Context;

mod access;
mod admin;
mod approve;
mod calls;
mod completions;
mod contributions;
mod demo;
mod deploy;
mod doctor;
mod group;
mod guest;
mod history;
mod member;
mod node;
mod rights;
mod serve;
mod session;
mod sheet;
mod sign_in;
mod team;
mod whoami;
mod work;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Demo(demo::Args),
    Node(node::Args),
    Deploy(deploy::Args),
    Serve(Box<serve::Args>),
    /// Create, list, show and hand over groups
    #[command(subcommand, after_help = "Examples:\n  roster group create Lab\n  roster group list --mine")]
    Group(group::Command),
    /// Add, remove and list members
    #[command(subcommand, after_help = "Examples:\n  roster member add $ALICE --group Lab")]
    Member(member::Command),
    /// Create teams, fill them and choose their leads
    #[command(subcommand, after_help = "Examples:\n  roster team create Design --group Lab")]
    Team(team::Command),
    /// Add, remove and list admins
    #[command(subcommand, after_help = "Examples:\n  roster admin add $ALICE --group Lab")]
    Admin(admin::Command),
    /// Grant, revoke and list rights on paths
    #[command(
        subcommand,
        after_help = "Examples:\n  roster rights grant $ALICE /docs read,write --group Lab"
    )]
    Rights(rights::Command),
    /// Invite, list and revoke temporary accounts
    #[command(subcommand, after_help = "Examples:\n  roster guest invite /docs/q3 read --group Lab")]
    Guest(guest::Command),
    /// Let a browser's or a bot's key work for a member for a while
    #[command(subcommand, after_help = "Examples:\n  roster sign-in limit 1d --group Lab")]
    SignIn(sign_in::Command),
    /// Record work on files, and verify files against the record
    #[command(subcommand, after_help = "Examples:\n  roster work record plan.md /docs/plan.md --group Lab")]
    Work(work::Command),
    /// Ask for an approval by QR code
    #[command(subcommand, after_help = "Examples:\n  roster session open /docs/plan.md read --group Lab")]
    Session(session::Command),
    Approve(approve::Args),
    Check(access::Check),
    Explain(access::Explain),
    WhoCan(access::WhoCan),
    Allow(calls::allow::Allow),
    Disallow(calls::allow::Disallow),
    Allowed(calls::allowed::Allowed),
    CanCall(calls::allowed::CanCall),
    Authority(calls::authority::Args),
    Migrate(calls::migrate::Args),
    History(history::History),
    Contributions(contributions::Args),
    Reindex(history::Reindex),
    Import(sheet::Import),
    Export(sheet::Export),
    Doctor(doctor::Doctor),
    Keepalive(doctor::Keepalive),
    Whoami(whoami::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Demo(args) => args.run(context).await,
            Self::Node(args) => args.run(context).await,
            Self::Deploy(args) => args.run(context).await,
            Self::Serve(args) => args.run(context).await,
            Self::Group(command) => command.run(context).await,
            Self::Member(command) => command.run(context).await,
            Self::Team(command) => command.run(context).await,
            Self::Admin(command) => command.run(context).await,
            Self::Rights(command) => command.run(context).await,
            Self::Guest(command) => command.run(context).await,
            Self::SignIn(command) => command.run(context).await,
            Self::Work(command) => command.run(context).await,
            Self::Session(command) => command.run(context).await,
            Self::Approve(args) => args.run(context).await,
            Self::Check(args) => args.run(context).await,
            Self::Explain(args) => args.run(context).await,
            Self::WhoCan(args) => args.run(context).await,
            Self::Allow(args) => args.run(context).await,
            Self::Disallow(args) => args.run(context).await,
            Self::Allowed(args) => args.run(context).await,
            Self::CanCall(args) => args.run(context).await,
            Self::Authority(args) => args.run(context).await,
            Self::Migrate(args) => args.run(context).await,
            Self::History(args) => args.run(context).await,
            Self::Contributions(args) => args.run(context).await,
            Self::Reindex(args) => args.run(context).await,
            Self::Import(args) => args.run(context).await,
            Self::Export(args) => args.run(context).await,
            Self::Doctor(args) => args.run(context).await,
            Self::Keepalive(args) => args.run(context).await,
            Self::Whoami(args) => args.run(context).await,
            Self::Completions(args) => args.run(),
        }
    }
}
