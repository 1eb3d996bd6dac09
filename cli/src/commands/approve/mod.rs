//! `roster approve`: the authenticator, on the command line.

mod description;

use alloy::primitives::{Address, Bytes};
use anyhow::{Context as _, Result, ensure};
use roster_client::{Error, Receipt, Store, address::Pasted};
use roster_contracts::interface::IRosterErrors::NotRequester;
use serde_json::json;

use self::description::describe;
use crate::{context::Context, delivery::Delivery, exit, output, request::Request};

/// Show what a link asks for, one operation or a batch, and sign it if you confirm
///
/// If a site is asking, the signature goes to that site. Otherwise it is submitted from your account, or printed for
/// the requester if you hold no ether. The exit status is 1 if you decline.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster approve \"$LINK\" --account alice
  roster approve \"$LINK\" --sign-only --yes --json
  roster approve \"$LINK\" --account alice --calldata
  roster approve \"$LINK\" --as $SAFE")]
#[command(mut_arg("calldata", |arg| arg.help("Sign, and print the recipient and calldata that submit the approval")))]
#[command(mut_arg("safe_file", |arg| arg.help("Sign, and write that transaction for Safe's Transaction Builder")))]
#[command(mut_arg("from", |arg| arg.help("The account that will send it, as which it is tried out first [default: the requester]")))]
pub(crate) struct Args {
    /// The link in the QR code
    link: String,
    /// Do not ask
    #[arg(long, short)]
    yes: bool,
    /// Print the signature, and send it nowhere
    #[arg(long, conflicts_with = "unsent")]
    sign_only: bool,
    /// Sign nothing, and print the hash that this account must sign; for a Safe, whose signature `session submit` takes
    #[arg(long = "as", value_name = "ADDRESS", conflicts_with_all = ["yes", "sign_only"])]
    signer: Option<Pasted>,
    #[command(flatten)]
    delivery: Delivery,
}

impl Args {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        ensure!(
            self.delivery.sends() || self.signer.is_none(),
            "the transaction holds the account's signature, and --as makes none. Have the account sign the hash that \
             --as prints alone, and give that to `roster session submit`, which can print the transaction"
        );
        let (parts, mut client) = (Request::all_of(&self.link).await?, context.connect().await?);
        let (request, later) = (&parts[0], &parts[1..]);
        let is_for_site = !self.sign_only && self.signer.is_none() && self.delivery.sends();
        ensure!(
            later.is_empty() || is_for_site,
            "this comes in {} batches, whose signatures only its site can take",
            parts.len()
        );
        client = match self.signer {
            Some(signer) => client.with_account(signer.on(client.chain_id())?),
            None => context.with_key(&client)?,
        };
        let (group, origin, requester, _) = request.terms();
        let sender = client.with_account(self.delivery.sender(&client)?.unwrap_or(requester));
        let (store, signer, id) = (context.store_of(&client, group).await?, client.address()?, request.id());
        let group = request.review_for(&store, signer).await?;
        for part in later {
            part.review_for(&store, signer).await?;
        }
        output::note(describe(&parts, &group, signer).await?);
        if self.signer.is_some() {
            let digest = request.digest(signer);
            context.remark(
                "Have the account sign this hash by ERC-1271, and give that to `roster session submit`:",
            );
            return context
                .print(&json!({ "id": id, "signer": signer, "digest": digest }), digest.to_string());
        }

        let to_site = request.is_from_site() && is_for_site;
        if !self.yes && !output::confirm("Approve only what you started yourself. Sign it?")? {
            if to_site && let Err(error) = request.send_decline().await {
                output::note(error.to_string());
            }
            context.print(&json!({ "id": id, "outcome": "declined" }), "Declined. Nothing was signed.")?;
            return exit::answer(false);
        }

        let signature = request.sign(&client).await?;
        let result = |outcome| json!({ "id": id, "signer": signer, "outcome": outcome });
        if to_site {
            request.send_approval(signer, &signature).await?;
            for (sent, part) in (1..).zip(later) {
                let answered = part.send_approval(signer, &part.sign(&client).await?).await;
                answered
                    .with_context(|| format!("only {sent} of {} batches were handed over", parts.len()))?;
            }
            return context.print(&result("sent"), format!("Approved, and sent to {origin}."));
        }
        let signed = output::merged(result("signed"), &json!({ "signature": signature }));
        if !self.delivery.sends() {
            let unsent = request.submission(&store, signer, signature).await?;
            let summary = format!("Submit the approval of {signer}.");
            return self
                .delivery
                .hand_over_for(context, &group.with_client(&sender), unsent, &summary, &signed)
                .await;
        }
        if !self.sign_only
            && let Some(receipt) = submit_if_able(&store, request, signer, &signature).await?
        {
            return context.print_sent(&receipt, result("submitted"), "Approved");
        }
        context.remark("Signed, but not submitted. The requester finishes it with:");
        let fragment = request.fragment()?;
        let command = format!("roster session submit '{fragment}' --signer {signer} --signature {signature}");
        context.print(&signed, command)
    }
}

/// None if the signer has no ether, or if the session was never opened and so only its requester may submit.
async fn submit_if_able(
    store: &Store,
    request: &Request,
    signer: Address,
    signature: &Bytes,
) -> Result<Option<Receipt>> {
    match request.submit(store, signer, signature.clone()).await {
        Err(Error::InsufficientFunds { .. }) => Ok(None),
        Err(error) if error.refusal::<NotRequester>().is_some() => Ok(None),
        outcome => Ok(Some(outcome?)),
    }
}
