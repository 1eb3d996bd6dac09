//! A deployment on a node, behind a blocking API.
//!
//! It asks of the node only what a Nitro dev node has: one funded key, no `evm_*` methods, and old state.
//! Tests look ahead in time with `eth_call`'s block override.

use std::{env, sync::OnceLock};

use alloy::{
    primitives::{Address, Bytes, U64, U256, uint},
    signers::local::PrivateKeySigner,
    sol_types::{SolCall, SolError},
};
use roster_client::{Client, Error, Receipt, keys};
use roster_contracts::interface::IGroupStore;
use roster_devnode::{Config, Node};
use serde_json::json;
use tokio::runtime::Runtime;

use crate::programs;

/// A tenth of an ether: fifteen transactions of the largest size.
const ALLOWANCE: U256 = uint!(100_000_000_000_000_000_U256);

/// The deployment that the tests of one process share. Each test makes its own groups and accounts.
pub fn net() -> &'static Net {
    static NET: OnceLock<&Net> = OnceLock::new();
    NET.get_or_init(Net::start)
}

/// The three contracts, freshly deployed and wired.
pub struct Net {
    runtime: Runtime,
    _node: Option<Node>,
    /// The funded account's connection.
    pub dev: Client,
    /// The GroupStore.
    pub store: Address,
    /// The UserGroup program.
    pub implementation: Address,
    /// The SessionAuth.
    pub auth: Address,
}

impl Net {
    /// Deploys to the node at `ROSTER_RPC_URL`, or else to a new embedded node. It lasts as long as the process.
    pub fn start() -> &'static Self {
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap();
        let (node, dev, [store, implementation, auth]) = runtime.block_on(async {
            let (node, url) = match env::var("ROSTER_RPC_URL").ok().filter(|url| !url.is_empty()) {
                Some(url) => (None, url),
                None => {
                    let node = Node::start(Config::default()).await.unwrap();
                    let url = node.url();
                    (Some(node), url)
                }
            };
            let dev = Client::connect(&url).await.and_then(|client| client.with_signer(keys::dev_key()));
            let dev = dev.unwrap_or_else(|error| panic!("{error}"));
            let mut addresses = [Address::ZERO; 3];
            for (address, name) in addresses.iter_mut().zip(programs::NAMES) {
                *address = dev.deploy_program(&programs::wasm(name)).await.unwrap().address();
            }
            (node, dev, addresses)
        });
        let wiring = IGroupStore::initializeCall { groupImplementation: implementation, sessionAuth: auth };
        runtime.block_on(dev.send(store, &wiring)).unwrap();
        Box::leak(Box::new(Self { runtime, _node: node, dev, store, implementation, auth }))
    }

    /// Waits for something that the client library does.
    #[track_caller]
    pub fn wait<T>(&self, work: impl Future<Output = roster_client::Result<T>>) -> T {
        match self.runtime.block_on(work) {
            Ok(value) => value,
            Err(error) => panic!("{error}"),
        }
    }

    /// A new account with ether.
    pub fn user(&'static self) -> User {
        self.user_with(PrivateKeySigner::random())
    }

    /// Gives this key ether.
    pub fn user_with(&'static self, key: PrivateKeySigner) -> User {
        self.wait(self.dev.transfer(key.address(), ALLOWANCE));
        User { address: key.address(), client: self.dev.with_signer(key).unwrap(), net: self }
    }

    /// Deploys EVM creation code.
    pub fn deploy(&self, creation_code: Vec<u8>) -> Address {
        self.wait(self.dev.transact(None, U256::ZERO, creation_code.into())).contract_address.unwrap()
    }

    /// Deploys another instance of a program, not initialised.
    pub fn deploy_program(&self, name: &str) -> Address {
        self.wait(self.dev.deploy_program(&programs::wasm(name))).address()
    }

    /// The present time, or the last block's if that is later.
    pub fn now(&self) -> u64 {
        self.wait(self.dev.now())
    }

    /// What `from` would get at `time`, or the revert data. It changes nothing.
    #[track_caller]
    pub fn rehearse(&self, time: u64, from: Address, to: Address, data: &[u8]) -> Result<Bytes, Bytes> {
        let call = json!({ "from": from, "to": to, "data": Bytes::copy_from_slice(data) });
        self.answer(self.dev.request("eth_call", json!([call, "latest", {}, { "time": U64::from(time) }])))
    }

    /// Waits for the client library, and gives a revert's data as the error.
    #[track_caller]
    pub fn answer<T>(&self, work: impl Future<Output = roster_client::Result<T>>) -> Result<T, Bytes> {
        match self.runtime.block_on(work) {
            Ok(value) => Ok(value),
            Err(Error::Reverted(revert)) => Err(revert.data().clone()),
            Err(error) => panic!("{error}"),
        }
    }

    /// A view's answer at the last block.
    #[track_caller]
    pub fn view<C: SolCall>(&self, to: Address, call: C) -> C::Return {
        self.wait(self.dev.call(to, &call))
    }

    /// A view's answer at `time`.
    #[track_caller]
    pub fn view_at<C: SolCall>(&self, time: u64, to: Address, call: C) -> C::Return {
        let output = self.rehearse(time, Address::ZERO, to, &call.abi_encode()).unwrap();
        C::abi_decode_returns_validate(&output).unwrap()
    }

    /// Asserts that this calldata, from `from` at `time`, reverts with exactly this error.
    #[track_caller]
    pub fn refuses_at(&self, time: u64, from: Address, to: Address, data: &[u8], error: impl SolError) {
        assert_refusal(self.rehearse(time, from, to, data), error);
    }

    /// Asserts that the call, from `from` now, reverts with exactly this error.
    #[track_caller]
    pub fn refuses(&self, from: Address, to: Address, call: impl SolCall, error: impl SolError) {
        self.refuses_at(self.now(), from, to, &call.abi_encode(), error);
    }
}

#[track_caller]
fn assert_refusal<E: SolError>(outcome: Result<Bytes, Bytes>, error: E) {
    let said = outcome.clone().err().map(|data| roster_client::Revert::new(data).to_string());
    assert_eq!(outcome, Err(error.abi_encode().into()), "expected {}, got {said:?}", E::SIGNATURE);
}

/// An account with ether.
#[derive(Clone)]
pub struct User {
    /// Its address.
    pub address: Address,
    /// Its connection.
    pub client: Client,
    net: &'static Net,
}

impl User {
    /// Sends a transaction that must succeed.
    #[track_caller]
    pub fn send(&self, to: Address, call: impl SolCall) -> Receipt {
        self.net.wait(self.client.send(to, &call))
    }

    /// Its key.
    pub fn key(&self) -> &PrivateKeySigner {
        self.client.signer().unwrap()
    }

    pub(crate) fn net(&self) -> &'static Net {
        self.net
    }
}
