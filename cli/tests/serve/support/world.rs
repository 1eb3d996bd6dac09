//! A group of its own for each test, on a node that they share.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use alloy::primitives::{Address, U64, U256, utils::Unit};
use roster_client::{Client, Deployer, Group, GroupType, NEVER, Store, keys};
use roster_devnode::{Config, Node};
use serde_json::json;
use tempfile::TempDir;
use tokio::{process::Command, sync::OnceCell};

use super::{B256, Key, Server, gate::Gate, roster};

pub(crate) struct World {
    /// Sends as the owner.
    pub(crate) group: Group,
    pub(crate) owner: Key,
    pub(crate) relayer: Key,
    pub(crate) gate: Arc<Gate>,
    pub(crate) home: TempDir,
    /// Past the gate.
    pub(crate) node_url: String,
    _own_node: Option<Node>,
}

async fn connect(url: &str) -> Client {
    Client::connect(url).await.unwrap().with_signer(keys::dev_key()).unwrap()
}

async fn deploy() -> (Node, Address) {
    let node = Node::start(Config::default()).await.unwrap();
    let store = Deployer::new(&connect(&node.url()).await).deploy().await.unwrap();
    (node, store.address())
}

impl World {
    pub(crate) async fn new() -> Self {
        static SHARED: OnceCell<(Node, Address)> = OnceCell::const_new();
        let (node, store) = SHARED.get_or_init(deploy).await;
        Self::on(node.url(), *store, None).await
    }

    /// For tests that move the time or look at the whole store.
    pub(crate) async fn alone() -> Self {
        let (node, store) = deploy().await;
        Self::on(node.url(), store, Some(node)).await
    }

    /// Another group, with its own owner and relayer, on the same node.
    pub(crate) async fn beside(&self) -> Self {
        Self::on(self.node_url.clone(), self.group.store().address(), None).await
    }

    /// In wei for each unit of L1 data.
    pub(crate) async fn set_l1_price(&self, wei: u128) {
        alloy::sol!(function setL1PricePerUnit(uint256 price););
        let call = setL1PricePerUnitCall { price: U256::from(wei) };
        connect(&self.node_url).await.send(Address::with_last_byte(0x70), &call).await.unwrap();
    }

    async fn on(node_url: String, store: Address, own_node: Option<Node>) -> Self {
        let (bank, owner, relayer) = (connect(&node_url).await, Key::random(), Key::random());
        for key in [&owner, &relayer] {
            bank.transfer(key.address(), Unit::ETHER.wei() * U256::from(5)).await.unwrap();
        }
        let store = Store::open(&bank.with_signer(owner.clone()).unwrap(), store).await.unwrap();
        let (group, _) = store.create_group("Lab", GroupType::UserDefined).await.unwrap();
        let (gate, home) = (Gate::before(node_url.clone()).await, TempDir::new().unwrap());
        Self { group, owner, relayer, gate, home, node_url, _own_node: own_node }
    }

    /// A new member with no ether.
    pub(crate) async fn member(&self, path: &str, rights: u32) -> Key {
        let key = Key::random();
        self.group.add_members(&[key.address()]).await.unwrap();
        self.grant(key.address(), path, rights).await;
        key
    }

    pub(crate) async fn grant(&self, member: Address, path: &str, rights: u32) {
        self.group.grant(&[member], &path.parse().unwrap(), rights, NEVER).await.unwrap();
    }

    /// The group, for sending as `key`, which gets the ether for that.
    pub(crate) async fn group_as(&self, key: &Key) -> Group {
        self.group.client().transfer(key.address(), Unit::ETHER.wei() / U256::from(10)).await.unwrap();
        self.group.with_client(&self.group.client().with_signer(key.clone()).unwrap())
    }

    pub(crate) async fn content_of(&self, path: &str) -> B256 {
        self.group.content_of(&path.parse().unwrap()).await.unwrap()
    }

    pub(crate) async fn remove(&self, member: &Key) {
        self.group.remove_members(&[member.address()]).await.unwrap();
    }

    /// How many transactions the server has paid for.
    pub(crate) async fn relayed(&self) -> u64 {
        let params = json!([self.relayer.address(), "latest"]);
        self.group.client().request::<U64>("eth_getTransactionCount", params).await.unwrap().to()
    }

    pub(crate) fn data_dir(&self) -> PathBuf {
        self.home.path().join("workspace")
    }

    /// Every file in the storage folder but its format marker: finished or not.
    pub(crate) fn stored(&self) -> Vec<PathBuf> {
        fn walk(path: &Path) -> Vec<PathBuf> {
            match path.read_dir() {
                Ok(entries) => entries.flat_map(|entry| walk(&entry.unwrap().path())).collect(),
                Err(_) => vec![path.to_owned()],
            }
        }
        walk(&self.data_dir().join("files"))
            .into_iter()
            .filter(|path| !path.ends_with("roster-format"))
            .collect()
    }

    /// `roster serve` for this deployment, with no group named yet.
    pub(crate) fn command(&self, flags: &[&str]) -> Command {
        let mut command = roster();
        command.args(["serve", "--json"]).args(flags);
        if !flags.contains(&"--port") {
            command.args(["--port", "0"]);
        }
        command.env("ROSTER_HOME", self.home.path()).env("ROSTER_RPC_URL", &self.gate.url);
        command.env("ROSTER_STORE", self.group.store().address().to_string());
        command.env("ROSTER_PRIVATE_KEY", self.relayer.to_bytes().to_string());
        command
    }

    pub(crate) async fn serve(&self) -> Server {
        self.serve_with(&[]).await
    }

    pub(crate) async fn serve_with(&self, flags: &[&str]) -> Server {
        let group = self.group.address();
        Server::start(self.command(flags).args(["--group", &group.to_string()]), group).await
    }
}
