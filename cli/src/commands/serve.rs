//! `roster serve`: the workspace server.

use std::{
    ffi::OsString,
    net::{IpAddr, Ipv4Addr, SocketAddr},
    num::NonZeroU32,
    path::PathBuf,
};

use alloy::primitives::utils::{ParseUnits, Unit};
use anyhow::Result;
use roster_client::{Client, address::Pasted};
use roster_workspace::{Limits, Settings, Storage, Workspace};
use serde_json::json;
use url::Url;

use crate::{
    context::Context,
    options::accounts_on,
    output::{note, qr},
};

/// Serve the workspace, where a group shares files and its members sign in by QR code
///
/// Your key pays for the approvals, so that members need no ether. It needs no rights in any group.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster serve --sample
  roster serve --new-group Acme --public-url https://files.example.org
  roster serve --group $GROUP --public-url https://files.example.org
  roster serve --groups-of $OWNER --storage s3://team/files")]
pub(crate) struct Args {
    /// Create and host a group, unless one of this name was created here, and show the code that its first owner scans
    #[arg(long, value_name = "NAME")]
    new_group: Option<String>,
    /// Host this group; may be repeated
    #[arg(long = "group", value_name = "ADDRESS")]
    groups: Vec<Pasted>,
    /// Host every group that this account owns, now or later; may be repeated
    #[arg(long, value_name = "OWNER")]
    groups_of: Vec<Pasted>,
    /// Create a sample group whose keys the page hands out, and host every group (dev chain only)
    #[arg(long)]
    sample: bool,

    /// The port to listen on; 0 takes a free one
    #[arg(long, default_value_t = Settings::DEFAULT_PORT)]
    port: u16,
    /// The address to listen on
    #[arg(long, value_name = "IP", default_value_t = Ipv4Addr::LOCALHOST.into())]
    host: IpAddr,
    /// The https address at which browsers and phones reach this server
    #[arg(long, value_name = "URL")]
    public_url: Option<Url>,
    /// Where QR codes lead [default: this server's own copy of the authenticator]
    #[arg(long, value_name = "URL")]
    authenticator_url: Option<Url>,
    /// Take callers' addresses from the X-Forwarded-For header of your reverse proxy
    #[arg(long)]
    behind_proxy: bool,

    /// Where names, sessions and indexes are kept [default: workspace/ in --home]
    #[arg(long, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// Where files are kept: a folder or s3://BUCKET/PREFIX [default: files/ in --data-dir]
    #[arg(long, value_name = "PLACE")]
    storage: Option<String>,
    /// Serve the pages from this folder's workspace/ and authenticator/, not the built-in ones
    #[arg(long, value_name = "DIR")]
    pages: Option<PathBuf>,

    /// How long a session waits for its approval
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT_SESSION_SECONDS)]
    session_seconds: u64,
    /// The largest file, such as 500MB [default: 2GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_file_size: Option<u64>,
    /// The most that one group may keep, all versions counted [default: 50GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_group_size: Option<u64>,
    /// The limit for each network address
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.requests_per_minute)]
    requests_per_minute: NonZeroU32,
    /// The limit for each signer; every approval is a transaction that you pay for
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.approvals_per_hour)]
    approvals_per_hour: NonZeroU32,
    /// The most that you pay for one group in any 24 hours [default: 0.05]
    #[arg(long, value_name = "ETHER", value_parser = parse_ether)]
    group_budget: Option<u128>,
    /// The most execution gas that you pay for one approval, beyond what a batch's calls need
    #[arg(long, value_name = "GAS", default_value_t = Limits::DEFAULT.approval_gas)]
    max_approval_gas: u64,
}

impl Args {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let client = context.connect_with_key().await?;
        let settings = self.settings(context, &client)?;
        let (relayer, store) = (client.address()?, context.store(&client).await?);
        if client.balance(relayer).await?.is_zero() {
            note(format!(
                "warning: {relayer} has no ether, so no approval can be recorded until you send it some"
            ));
        }
        if settings.sample && settings.public_url.is_some() {
            note("warning: with --sample, whoever reaches the public URL can read and write everything");
        }
        let files = settings.storage.to_string();
        let workspace = Workspace::start(store, settings).await?;

        let (url, address, sample) = (workspace.url(), workspace.address(), workspace.sample_group());
        let (new_group, claim) = (workspace.new_group(), workspace.claim_link());
        let ready = json!({
            "url": url, "address": address, "relayer": relayer, "sampleGroup": sample,
            "newGroup": new_group, "claimLink": claim,
        });
        let mut text =
            format!("The workspace is at {url}\nFiles are kept in {files}\n{relayer} pays for approvals");
        if let Some((group, link)) = new_group.zip(claim) {
            text += &format!(
                "\n\nThe group {group} has no owner yet. Whoever first scans the code above, or opens this link, owns it:\n{link}"
            );
        }
        if let Some(link) = claim.filter(|_| !context.json) {
            qr::draw(&mut std::io::stdout(), link)?;
        }
        context.print(&ready, text)?;
        // Ending at any moment is safe, so other signals need no handler.
        Ok(tokio::signal::ctrl_c().await?)
    }

    fn settings(self, context: &Context, client: &Client) -> Result<Settings> {
        let data_dir = self.data_dir.map_or_else(|| context.home().map(|home| home.join("workspace")), Ok)?;
        let mut settings = Settings::new(data_dir);
        if let Some(place) = self.storage {
            let as_text =
                |(name, value): (OsString, OsString)| name.into_string().ok().zip(value.into_string().ok());
            settings.storage = Storage::parse(&place, std::env::vars_os().filter_map(as_text))?;
        }
        settings.listen = SocketAddr::new(self.host, self.port);
        settings.groups = accounts_on(client, &self.groups)?;
        settings.groups_of = accounts_on(client, &self.groups_of)?;
        settings.new_group = self.new_group;
        settings.sample = self.sample;
        settings.public_url = self.public_url;
        settings.authenticator_url = self.authenticator_url;
        settings.behind_proxy = self.behind_proxy;
        settings.pages = self.pages;
        settings.session_seconds = self.session_seconds;
        settings.limits.file_bytes = self.max_file_size.unwrap_or(Limits::DEFAULT.file_bytes);
        settings.limits.group_bytes = self.max_group_size.unwrap_or(Limits::DEFAULT.group_bytes);
        settings.limits.requests_per_minute = self.requests_per_minute;
        settings.limits.approvals_per_hour = self.approvals_per_hour;
        settings.limits.approval_gas = self.max_approval_gas;
        settings.limits.group_budget = self.group_budget.unwrap_or(Limits::DEFAULT.group_budget);
        Ok(settings)
    }
}

fn parse_size(typed: &str) -> Result<u64, &'static str> {
    parse_size::parse_size(typed).map_err(|_| "write a number of bytes, or a size such as 500MB or 2GiB")
}

fn parse_ether(typed: &str) -> Result<u128, &'static str> {
    let wei = match ParseUnits::parse_units(typed, Unit::ETHER) {
        Ok(ParseUnits::U256(wei)) if typed.contains(|c: char| c.is_ascii_digit()) => wei.try_into().ok(),
        _ => None,
    };
    wei.ok_or("write an amount of ether, such as 0.05")
}
