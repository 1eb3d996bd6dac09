//! A node of the test's own, with Roster on it.

use alloy::{
    primitives::{Address, B256, U256},
    signers::local::PrivateKeySigner,
};
use roster_client::{
    ANY_CONTENT, Client, Deployer, Group, GroupType, Resource, Store, Work, index::Index, keys,
};
use roster_devnode::{Config, Node};
use serde_json::{Value, json};

pub(crate) const DAY: u64 = 86_400;

pub(crate) struct World {
    pub(crate) node: Node,
    pub(crate) client: Client,
    pub(crate) store: Store,
}

pub(crate) async fn empty_chain() -> (Node, Client) {
    let node = Node::start(Config::default()).await.unwrap();
    let client = connect(&node.url()).await;
    (node, client)
}

pub(crate) async fn connect(url: &str) -> Client {
    Client::connect(url).await.unwrap().with_signer(keys::dev_key()).unwrap()
}

impl World {
    pub(crate) async fn new() -> Self {
        let (node, client) = empty_chain().await;
        let store = Deployer::new(&client).deploy().await.unwrap();
        Self { node, client, store }
    }

    pub(crate) async fn with_group() -> (Self, Group) {
        let world = Self::new().await;
        let group = world.group(GroupType::UserDefined).await;
        (world, group)
    }

    pub(crate) async fn group(&self, group_type: GroupType) -> Group {
        self.store.create_group("Lab", group_type).await.unwrap().0
    }

    pub(crate) async fn now(&self) -> u64 {
        self.client.now().await.unwrap()
    }

    pub(crate) async fn rpc(&self, method: &str, params: Value) -> Value {
        self.client.request(method, params).await.unwrap()
    }

    pub(crate) async fn pass(&self, seconds: u64) {
        self.rpc("evm_increaseTime", json!([seconds])).await;
        self.rpc("evm_mine", json!([])).await;
    }
}

/// A client for `key(number)`, with an ether from `rich`.
pub(crate) async fn funded(rich: &Client, number: u8) -> Client {
    rich.transfer(key(number).address(), U256::from(10u64.pow(18))).await.unwrap();
    rich.with_signer(key(number)).unwrap()
}

pub(crate) fn key(number: u8) -> PrivateKeySigner {
    PrivateKeySigner::from_bytes(&B256::repeat_byte(number)).unwrap()
}

pub(crate) fn accounts(count: u32) -> Vec<Address> {
    (0..count).map(|number| Address::from_word(alloy::primitives::keccak256(number.to_be_bytes()))).collect()
}

pub(crate) fn path(typed: &str) -> Resource {
    typed.parse().unwrap()
}

/// Records a write of the content with this number; 0 deletes.
pub(crate) async fn write(group: &Group, file: &str, content: u8) {
    group.record(&Work::write(path(file), B256::repeat_byte(content), ANY_CONTENT)).await.unwrap();
}

pub(crate) async fn synced(group: &Group) -> Index {
    let index = Index::open(":memory:", group).await.unwrap();
    index.sync().await.unwrap();
    index
}
