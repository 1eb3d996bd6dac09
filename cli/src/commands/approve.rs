//! `roster approve`: the authenticator, on the command line.

use alloy::primitives::{Address, Bytes};
use anyhow::{Result, ensure};
use roster_client::{
    ANY_CONTENT, ApprovalRequest, Error, GroupInfo, Receipt, Store,
    rights::{self, WRITE},
    time,
};
use roster_contracts::interface::IRosterErrors::NotRequester;
use serde_json::json;

use crate::{context::Context, exit, output};

/// Show what a session's link asks for, and sign it if you confirm
///
/// If a site is asking, the signature goes to that site. Otherwise it is submitted from your account, or printed for
/// the requester if you hold no ether. The exit status is 1 if you decline.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster approve \"$LINK\" --account alice
  roster approve \"$LINK\" --sign-only --yes --json")]
pub(crate) struct Args {
    /// The link in the QR code
    link: String,
    /// Do not ask
    #[arg(long, short)]
    yes: bool,
    /// Print the signature, and send it nowhere
    #[arg(long)]
    sign_only: bool,
}

impl Args {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let request: ApprovalRequest = self.link.parse()?;
        let client = context.connect_with_key().await?;
        let (store, signer, id) = (context.store(&client).await?, client.address()?, request.id());
        let group = store.review_for(&request, signer).await?.info().await?;
        output::note(describe(&request, &group, signer, client.now().await?));

        let site = request.site().filter(|_| !self.sign_only);
        if !self.yes && !confirm()? {
            if site.is_some()
                && let Err(error) = request.send_decline().await
            {
                output::note(error.to_string());
            }
            context.print(&json!({ "id": id, "outcome": "declined" }), "Declined. Nothing was signed.")?;
            return exit::answer(false);
        }

        let signature = request.sign(client.signer()?);
        let result = |outcome| json!({ "id": id, "signer": signer, "outcome": outcome });
        if site.is_some() {
            request.send_approval(signer, &signature).await?;
            return context
                .print(&result("sent"), format!("Approved, and sent to {}.", request.session.origin));
        }
        if !self.sign_only
            && let Some(receipt) = submit_if_able(&store, &request, signer, &signature).await?
        {
            return context.print_sent(&receipt, result("submitted"), "Approved");
        }
        context.remark("Signed, but not submitted. The requester finishes it with:");
        let fragment = request.link("")?;
        let command = format!("roster session submit '{fragment}' --signer {signer} --signature {signature}");
        context.print(&output::merged(result("signed"), &json!({ "signature": signature })), command)
    }
}

/// None if the signer has no ether, or if the session was never opened and so only its requester may submit.
async fn submit_if_able(
    store: &Store,
    request: &ApprovalRequest,
    signer: Address,
    signature: &Bytes,
) -> Result<Option<Receipt>> {
    match store.approve(request, signer, signature.clone()).await {
        Err(Error::InsufficientFunds { .. }) => Ok(None),
        Err(error) if error.refusal::<NotRequester>().is_some() => Ok(None),
        outcome => Ok(Some(outcome?)),
    }
}

fn confirm() -> Result<bool> {
    eprint!("Approve only what you started yourself. Sign it? [y/N] ");
    let mut answer = String::new();
    ensure!(std::io::stdin().read_line(&mut answer)? > 0, "there is nobody to confirm it; use --yes");
    Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
}

fn describe(request: &ApprovalRequest, group: &GroupInfo, signer: Address, now: u64) -> String {
    let session = &request.session;
    let writes = session.operation & WRITE != 0;
    let deletes = if writes && session.contentHash.is_zero() { ", which DELETES it" } else { "" };
    let asker = match request.site() {
        Some(_) => format!("the site {}", session.origin),
        None => format!("\"{}\" (a label that anyone could have written)", session.origin),
    };
    let replaces = match session.previousHash {
        ANY_CONTENT => "whatever is there".to_owned(),
        hash if hash.is_zero() => "nothing: it is a new file".to_owned(),
        hash => hash.to_string(),
    };
    let lines = [
        Some(format!("Group      {} ({}, owned by {})", group.name, group.address, group.owner)),
        Some(format!("File       {}", session.resource)),
        Some(format!("Operation  {}{deletes}", rights::format(session.operation))),
        (!session.contentHash.is_zero()).then(|| format!("Content    {}", session.contentHash)),
        writes.then(|| format!("Replaces   {replaces}")),
        Some(format!("Asked by   {asker}")),
        Some(format!("Requester  {}", session.requester)),
        Some(format!("Signer     {signer}")),
        Some(format!("Ends in    {}", time::format_span(session.expiresAt.saturating_sub(now)))),
    ];
    lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
}
