//! `roster session`: the requester's side. `roster approve` is the signer's.

use std::{path::PathBuf, time::Duration};

use alloy::primitives::{B256, Bytes};
use anyhow::{Context as _, Result, bail, ensure};
use roster_client::{
    Client, Resource, SessionStatus, Store,
    address::Pasted,
    hash_file, rights, session_status_name,
    time::{self, When},
};
use serde_json::json;

use crate::{
    context::Context,
    delivery::{ChangeOptions, Delivery},
    exit,
    options::{AuthenticatorOption, ReplacesOption, sha256, some_rights},
    output::{self, qr},
    request::Request,
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Open a session for one operation, and show its QR code and link
    #[command(after_help = "Examples:
  roster session open /docs/plan.md read --group Lab
  LINK=$(roster session open /docs/plan.md write --file plan.md --signer $ALICE --group Lab)")]
    Open(Box<Open>),
    /// Answer by exit status whether a session is approved, and show by whom
    #[command(after_help = "Examples:\n  roster session status \"$LINK\" --wait")]
    Status {
        /// The session's link
        link: String,
        /// Wait until it is approved, cancelled or expired
        #[arg(long)]
        wait: bool,
    },
    /// Pay for an approval that someone else has signed
    #[command(
        after_help = "Examples:\n  roster session submit \"$LINK\" --signer $ALICE --signature 0x1b7f…"
    )]
    Submit {
        /// The session's link
        link: String,
        /// Who signed
        #[arg(long, value_name = "ADDRESS")]
        signer: Pasted,
        /// The signature, in hex
        #[arg(long, value_name = "HEX")]
        signature: Bytes,
        #[command(flatten)]
        delivery: Delivery,
    },
    /// Cancel a session that you requested
    #[command(after_help = "Examples:\n  roster session cancel \"$LINK\"")]
    Cancel {
        /// The session's link
        link: String,
        #[command(flatten)]
        delivery: Delivery,
    },
}

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("content").args(["file", "hash", "delete"])))]
pub(crate) struct Open {
    /// The path in the group
    path: Resource,
    /// The operation to approve, such as read or write
    #[arg(value_parser = some_rights)]
    operation: u32,
    /// The file whose content is written or read
    #[arg(long)]
    file: Option<PathBuf>,
    /// That content's SHA-256
    #[arg(long, value_parser = sha256)]
    hash: Option<B256>,
    /// The write is a deletion
    #[arg(long)]
    delete: bool,
    #[command(flatten)]
    replaces: ReplacesOption,
    /// The only account that may approve [default: anyone with the right]
    #[arg(long, value_name = "ADDRESS")]
    signer: Option<Pasted>,
    /// Who is asking, as the signer will see it
    #[arg(long, value_name = "TEXT", default_value = "roster command line")]
    origin: String,
    /// When it ends, within an hour
    #[arg(long, value_name = "WHEN", default_value = "5m")]
    expires: When,
    #[command(flatten)]
    authenticator: AuthenticatorOption,
    #[command(flatten)]
    options: ChangeOptions,
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Open(open) => open.run(context).await,
            Self::Status { link, wait } => {
                let request = Request::of(&link).await?;
                status(
                    context,
                    &store_for(context, &context.connect().await?, &request).await?,
                    &request,
                    wait,
                )
                .await
            }
            Self::Submit { link, signer, signature, delivery } => {
                let (request, client) = (Request::of(&link).await?, delivery.connect(context).await?);
                let (store, signer) =
                    (store_for(context, &client, &request).await?, signer.on(client.chain_id())?);
                let group = request.review(&store).await?;
                let fields = json!({ "id": request.id(), "signer": signer });
                if delivery.sends() {
                    let receipt = request.submit(&store, signer, signature).await?;
                    return context.print_sent(&receipt, fields, format!("Approved by {signer}"));
                }
                let unsent = request.submission(&store, signer, signature).await?;
                let summary = format!("Submit the approval of {signer}.");
                delivery.hand_over_for(context, &group, unsent, &summary, &fields).await
            }
            Self::Cancel { link, delivery } => {
                let (request, client) = (Request::of(&link).await?, delivery.connect(context).await?);
                store_for(context, &client, &request).await?;
                let fields = json!({ "id": request.id() });
                let sent =
                    delivery.deliver(context, &client, request.cancellation(), "Cancel a session.", &fields);
                sent.await?
                    .map_or(Ok(()), |receipt| context.print_sent(&receipt, fields, "Cancelled the session"))
            }
        }
    }
}

async fn store_for(context: &Context, client: &Client, request: &Request) -> Result<Store> {
    let store = context.store_of(client, request.terms().0).await?;
    request.group_in(&store).await?;
    Ok(store)
}

impl Open {
    async fn run(self, context: &Context) -> Result<()> {
        let writes = self.operation & rights::WRITE != 0;
        ensure!(writes || !self.delete, "--delete is only for an operation that writes");
        let content = match self.file.as_deref().map(hash_file).transpose()?.or(self.hash) {
            None if writes && !self.delete => bail!("say what is written, with --file, --hash or --delete"),
            content => content.unwrap_or_default(),
        };
        self.options.delivery.require_sender()?;
        let editor = self.options.open(context).await?;
        let group = &editor.group;
        let now = group.client().now().await?;
        let seconds =
            self.expires.after(now).checked_sub(now).context("a session must end in the next hour")?;

        let work = self.replaces.work(group, self.path, self.operation, content).await?;
        let mut request = group.request(work, &self.origin, seconds).await?;
        request.session.account = editor.accounts(self.signer.as_slice())?.pop().unwrap_or_default();
        let link = request.link(self.authenticator.authenticator_url.as_str())?;
        let expires_at = request.session.expiresAt;
        let fields = json!({ "id": request.id(), "link": link, "expiresAt": expires_at });
        if !editor.sends() {
            let (delivery, summary) = (&self.options.delivery, format!("Open the session of {link}"));
            return delivery.hand_over_for(context, group, request.opening(), &summary, &fields).await;
        }

        let receipt = context.keeping(&fields, &link, group.store().open_session(&request).await)?;
        if !context.json {
            qr::draw(&mut std::io::stderr(), &link)?;
            output::note(format!(
                "Opened a session until {} ({}).",
                time::format(expires_at),
                output::cost(&receipt)
            ));
            output::note("Scan the code, or give this link to `roster approve`:");
        }
        context.print(&output::merged(fields, &receipt), &link)
    }
}

async fn status(context: &Context, store: &Store, request: &Request, wait: bool) -> Result<()> {
    let (.., expires_at) = request.terms();
    let (name, signer) = loop {
        // The time comes first, so that an approval in the last second is not taken for an expiry.
        let now = store.client().now().await?;
        match store.session_status(request.id()).await? {
            (status @ (SessionStatus::Approved | SessionStatus::Cancelled), signer) => {
                break (session_status_name(status), signer);
            }
            _ if now >= expires_at => break ("expired", None),
            (status, _) if !wait => break (session_status_name(status), None),
            _ => tokio::time::sleep(Duration::from_millis(500)).await,
        }
    };
    let text = signer.map_or(name.to_owned(), |signer| format!("{name} by {signer}"));
    context.print(&json!({ "id": request.id(), "status": name, "signer": signer }), text)?;
    exit::answer(signer.is_some())
}
