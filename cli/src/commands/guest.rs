//! `roster guest`.

use alloy::signers::local::PrivateKeySigner;
use anyhow::{Result, ensure};
use roster_client::{
    Change, Invitation, Resource,
    address::Pasted,
    rights,
    time::{self, When},
};
use roster_contracts::interface::IUserGroup::DelegationRevoked;
use serde_json::json;

use crate::{
    context::Context,
    delivery::ChangeOptions,
    options::{AuthenticatorOption, GroupOption, some_rights},
    output::{self, qr, sentences, table},
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Make a temporary account, lend it some of your rights, and print its invitation
    ///
    /// The invitation holds the only copy of the account's key: send it as you would a password.
    #[command(after_help = "Examples:
  roster guest invite /docs/q3 read --group Lab
  roster guest invite /inbox read,write --expires 12h --workspace-url https://files.example.org --group Lab")]
    Invite(Box<Invite>),
    /// List the guests whose delegations are live
    #[command(after_help = "Examples:\n  roster guest list --group Lab")]
    List(GroupOption),
    /// End a guest's delegation, as its sponsor, an admin or the guest
    #[command(after_help = "Examples:\n  roster guest revoke $GUEST --group Lab")]
    Revoke {
        /// The temporary account
        guest: Pasted,
        #[command(flatten)]
        options: ChangeOptions,
    },
}

#[derive(clap::Args)]
pub(crate) struct Invite {
    /// The file or folder to lend
    path: Resource,
    /// Rights that you hold there
    #[arg(default_value = "read", value_parser = some_rights)]
    rights: u32,
    /// A span, a date or never
    #[arg(long, value_name = "WHEN", default_value = "7d")]
    expires: When,
    /// Delegate to this account, whose key the guest has, and make no invitation
    #[arg(long, value_name = "ADDRESS")]
    to: Option<Pasted>,
    /// Where the guest finds the group's files
    #[arg(long, value_name = "URL")]
    workspace_url: Option<url::Url>,
    #[command(flatten)]
    authenticator: AuthenticatorOption,
    #[command(flatten)]
    options: ChangeOptions,
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Invite(invite) => invite.run(context).await,
            Self::List(group) => {
                let (state, now) = group.state(context).await?;
                let guests = state.guests(now);
                let rows = guests.iter().map(|guest| {
                    let (lent, expires) = (
                        rights::format_on(&guest.lent.path, guest.lent.rights),
                        time::format_expiry(guest.lent.expires_at),
                    );
                    [
                        guest.account.to_string(),
                        guest.sponsor.to_string(),
                        lent,
                        expires,
                        guest.lent.path.clone(),
                    ]
                });
                context.print(
                    &guests,
                    table(["guest", "sponsor", "lent", "expires", "path"], rows, "No guests."),
                )
            }
            Self::Revoke { guest, options } => {
                let editor = options.open(context).await?;
                let guest = guest.on(editor.group.client().chain_id())?;
                let Some(receipt) = editor.apply(&[Change::Revoke(guest)], &json!({})).await? else {
                    return Ok(());
                };
                let revoked = !receipt.events::<DelegationRevoked>().is_empty();
                let done = if revoked {
                    format!("Revoked {guest}")
                } else {
                    format!("{guest} had no live delegation")
                };
                context.print_sent(&receipt, json!({ "revoked": revoked }), done)
            }
        }
    }
}

impl Invite {
    async fn run(self, context: &Context) -> Result<()> {
        let Self { path, rights, .. } = self;
        let editor = self.options.open(context).await?;
        let group = &editor.group;
        ensure!(
            editor.sends() || self.to.is_some(),
            "name the guest with --to, since no key is made unless it is sent"
        );
        let expires_at = self.expires.after(group.client().now().await?);
        // The link is made first, so that nothing can fail between the delegation and the printing of its key.
        let mut invitation =
            Invitation::new(group.client().chain_id(), group.address(), PrivateKeySigner::random());
        invitation.workspace_url = self.workspace_url.map(String::from).unwrap_or_default();
        let link = self
            .to
            .is_none()
            .then(|| invitation.link(self.authenticator.authenticator_url.as_str()))
            .transpose()?;

        let guest = editor.accounts(self.to.as_slice())?.pop().unwrap_or(invitation.key.address());
        let fields = json!({ "account": guest, "path": path, "rights": rights, "expiresAt": expires_at, "link": link });
        let done = format!("Lent {} to {guest}", sentences::terms(&path, rights, expires_at));
        let change = [Change::Delegate { guest, path, rights, expires_at }];
        let Some(link) = link else { return editor.finish(&change, fields, done).await };
        let receipt = context.keeping(&fields, &link, group.apply(&change).await)?;
        if !context.json {
            qr::draw(&mut std::io::stderr(), &link)?;
            output::note(format!(
                "{done} ({}).\nThis link is the guest's key, and it is kept nowhere else:",
                output::cost(&receipt)
            ));
        }
        context.print(&output::merged(fields, &receipt), link)
    }
}
