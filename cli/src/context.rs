//! The options that every command shares, and what they lead to: a node, a key, a store and a home directory.

use std::{path::PathBuf, sync::OnceLock, time::Duration};

use alloy::{primitives::Address, signers::local::PrivateKeySigner};
use anyhow::{Context as _, Result};
use roster_client::{Client, Deployments, Error, Store, address::Pasted, keys};

use crate::{last_write::LastWrite, options::seconds};

/// Where `roster node` and the Nitro dev node listen.
const DEFAULT_RPC_URL: &str = "http://127.0.0.1:8547";

#[derive(clap::Args)]
#[command(next_help_heading = "Common options", next_display_order = 1000)]
pub(crate) struct Context {
    /// The node to talk to [default: http://127.0.0.1:8547]
    #[arg(long, global = true, env = "ROSTER_RPC_URL", hide_env_values = true, value_name = "URL")]
    pub(crate) rpc_url: Option<String>,
    /// Refuse a node on any other chain
    #[arg(long, global = true, env = "ROSTER_CHAIN_ID", value_name = "ID")]
    chain_id: Option<u64>,
    /// The GroupStore to trust [default: the one that `roster deploy` saved]
    #[arg(long, global = true, env = "ROSTER_STORE", value_name = "ADDRESS")]
    pub(crate) store: Option<Pasted>,
    /// Sign with this encrypted keystore [default: ROSTER_PRIVATE_KEY, or on the dev chain its key]
    #[arg(long, global = true, env = "ROSTER_KEYSTORE", value_name = "FILE")]
    keystore: Option<PathBuf>,
    /// Sign with this keystore of ~/.foundry/keystores
    #[arg(long, global = true, value_name = "NAME")]
    account: Option<String>,
    /// Read the keystore's password from a file, not from the terminal
    #[arg(long, global = true, env = "ROSTER_PASSWORD_FILE", value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// Where deployments and indexes are kept [default: ~/.roster]
    #[arg(long, global = true, env = "ROSTER_HOME", value_name = "DIR")]
    home: Option<PathBuf>,
    /// Fail if the node's last block is older than this; 0 for no bound [default: 60s on Arbitrum's chains]
    #[arg(long, global = true, env = "ROSTER_MAX_HEAD_AGE", value_name = "SPAN", value_parser = seconds)]
    max_head_age: Option<u64>,
    /// How long to wait for a transaction before calling it unconfirmed [default: 2m]
    #[arg(long, global = true, env = "ROSTER_PATIENCE", value_name = "SPAN", value_parser = seconds)]
    patience: Option<u64>,
    /// Where the events of a version 1 group or an AccessManager begin [default: it is searched for]
    #[arg(long, global = true, value_name = "BLOCK")]
    pub(crate) from_block: Option<u64>,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Kept so that no command asks for the password twice.
    #[arg(skip)]
    key: OnceLock<PrivateKeySigner>,
    #[arg(skip)]
    last_write: OnceLock<LastWrite>,
}

impl Context {
    pub(crate) fn rpc_url(&self) -> &str {
        self.rpc_url.as_deref().unwrap_or(DEFAULT_RPC_URL)
    }

    pub(crate) fn home(&self) -> Result<PathBuf> {
        let default = || Some(std::env::home_dir()?.join(".roster"));
        self.home.clone().or_else(default).context("there is no home directory: set ROSTER_HOME")
    }

    pub(crate) fn deployments(&self) -> Result<Deployments> {
        Ok(Deployments::new(self.home()?))
    }

    /// The node, for reading.
    pub(crate) async fn connect(&self) -> Result<Client> {
        let client = self.connect_leaving_no_trace().await?;
        if let Ok(home) = self.home() {
            let _ = self.last_write.set(LastWrite::recall(&home, self.rpc_url(), &client).await);
        }
        Ok(client)
    }

    pub(crate) fn note_last_write(&self) {
        self.last_write.get().into_iter().for_each(LastWrite::save);
    }

    pub(crate) async fn connect_leaving_no_trace(&self) -> Result<Client> {
        let mut client = match Client::connect(self.rpc_url()).await {
            Err(Error::Unreachable { node, reason }) if self.rpc_url.is_none() => {
                let reason = format!("{reason}. Start one with `roster node`, or name one with --rpc-url");
                return Err(Error::Unreachable { node, reason }.into());
            }
            outcome => outcome?,
        };
        if let Some(expected) = self.chain_id {
            client.expect_chain(expected)?;
        }
        if let Some(seconds) = self.max_head_age {
            client = client.with_max_head_age((seconds != 0).then_some(seconds));
        }
        if let Some(seconds) = self.patience {
            client = client.with_patience(Duration::from_secs(seconds));
        }
        Ok(client)
    }

    /// The node, with the user's key.
    pub(crate) async fn connect_with_key(&self) -> Result<Client> {
        self.with_key(&self.connect().await?)
    }

    pub(crate) fn with_key(&self, client: &Client) -> Result<Client> {
        let key = self.key.get().cloned().map_or_else(|| self.find_key(client.chain_id()), Ok)?;
        Ok(client.with_signer(self.key.get_or_init(|| key).clone())?)
    }

    pub(crate) fn store_address(&self, client: &Client) -> Result<Address> {
        match self.store {
            Some(store) => Ok(store.on(client.chain_id())?),
            None => Ok(self.deployments()?.get(client.chain_id())?.store),
        }
    }

    /// The store that the user trusts.
    pub(crate) async fn store(&self, client: &Client) -> Result<Store> {
        Ok(Store::open(client, self.store_address(client)?).await?)
    }

    /// [`store`](Self::store), unless none is named and an earlier deployment of the user's made the group.
    pub(crate) async fn store_of(&self, client: &Client, group: Address) -> Result<Store> {
        match self.store {
            Some(_) => self.store(client).await,
            None => Ok(self.deployments()?.store_of(client, group).await?),
        }
    }

    fn find_key(&self, chain_id: u64) -> Result<PrivateKeySigner> {
        if let Some(path) = self.keystore_path()? {
            // Looking first spares the user a password for a file that is not there.
            std::fs::metadata(&path)
                .map_err(|error| Error::Keystore { path: path.clone(), reason: error.to_string() })?;
            return Ok(keys::from_keystore(&path, &self.password()?)?);
        }
        // An empty value is refused too: a script whose variable is unset must not go on as the dev account.
        if let Some(hex) = std::env::var_os("ROSTER_PRIVATE_KEY") {
            return keys::parse(&hex.to_string_lossy()).context("ROSTER_PRIVATE_KEY holds no key");
        }
        if chain_id == keys::DEV_CHAIN_ID {
            return Ok(keys::dev_key());
        }
        Err(Error::NoKey)
            .context(format!("on chain {chain_id}, use --keystore, --account or ROSTER_PRIVATE_KEY"))
    }

    fn keystore_path(&self) -> Result<Option<PathBuf>> {
        let Some(name) = &self.account else { return Ok(self.keystore.clone()) };
        let home = std::env::home_dir().context("there is no home directory: use --keystore")?;
        Ok(Some(home.join(".foundry/keystores").join(name)))
    }

    fn password(&self) -> Result<String> {
        let Some(path) = &self.password_file else {
            let prompted = rpassword::prompt_password("Keystore password: ");
            return prompted.context("cannot ask for the keystore's password: use --password-file");
        };
        keys::password_from(path).with_context(|| format!("cannot read {}", path.display()))
    }
}
