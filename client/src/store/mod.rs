//! The GroupStore: the one address that a client trusts. Every [`Group`] comes from it, so none is a look-alike.

mod listing;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Mutex},
};

use alloy::primitives::Address;
use roster_contracts::{
    GroupType,
    interface::{IGroupStore, IRosterErrors::UnknownMethod},
};

pub use self::listing::Groups;
use crate::{
    Activation, Client, Deployment, Error, Group, Program, Receipt, Result, Unsent, chain::lock, keys,
};

const ANOTHER_CONTRACT: &str = "the contract there is something else";

/// A wired GroupStore.
///
/// ```no_run
/// # use roster_client::{Client, GroupType, Store};
/// # async fn example(client: Client, address: alloy::primitives::Address) -> roster_client::Result<()> {
/// let store = Store::open(&client, address).await?;
/// let (group, _) = store.create_group("Lab", GroupType::UserDefined).await?;
/// assert_eq!(store.group(group.address()).await?.info().await?.name, "Lab");
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct Store {
    client: Client,
    deployment: Deployment,
    known: Arc<Mutex<Known>>,
}

/// What can never change, and so is asked only once.
#[derive(Debug, Default)]
struct Known {
    groups: BTreeSet<Address>,
    versions: BTreeMap<Address, u32>,
}

impl Store {
    /// Reads the wiring of the store at `address`.
    pub async fn open(client: &Client, address: Address) -> Result<Self> {
        let block = client.latest().await?;
        let wiring = tokio::try_join!(
            client.call_at(block, address, &IGroupStore::groupImplementationCall {}),
            client.call_at(block, address, &IGroupStore::sessionAuthCall {}),
        );
        let chain_id = client.chain_id();
        let reason = match wiring {
            // Two nodes may have answered, one of them from before the wiring.
            Ok((group_implementation, session_auth))
                if !session_auth.is_zero() && !group_implementation.is_zero() =>
            {
                let deployment = Deployment { chain_id, store: address, group_implementation, session_auth };
                return Ok(Self { client: client.clone(), deployment, known: Arc::default() });
            }
            Ok(_) => "it was never wired; run `roster deploy` again",
            Err(error @ (Error::Reverted(_) | Error::BadAnswer { .. } | Error::Rpc { .. })) => {
                let program = Program::at(client, address).await?;
                if !program.is_wasm() {
                    return Err(Self::absent(client, address, program.has_code()));
                }
                match (program.activation().await?, &error) {
                    (Activation::Active { .. }, Error::Rpc { .. }) => return Err(error),
                    (Activation::Active { .. }, _) => ANOTHER_CONTRACT,
                    _ => return Err(Error::Inactive { program: address }),
                }
            }
            Err(error) => return Err(error),
        };
        Err(Error::NotAStore { address, chain_id, reason })
    }

    pub(crate) fn absent(client: &Client, address: Address, has_code: bool) -> Error {
        let reason = match client.chain_id() {
            _ if has_code => ANOTHER_CONTRACT,
            keys::DEV_CHAIN_ID => {
                "nothing is deployed there. If the dev chain was reset, run `roster deploy`"
            }
            _ => "nothing is deployed there. Is the node on the right chain?",
        };
        Error::NotAStore { address, chain_id: client.chain_id(), reason }
    }

    /// The same store, through a client with another key.
    pub fn with_client(&self, client: &Client) -> Self {
        Self { client: client.clone(), ..self.clone() }
    }

    /// The connection.
    pub fn client(&self) -> &Client {
        &self.client
    }

    /// Where it is.
    pub fn address(&self) -> Address {
        self.deployment.store
    }

    /// The SessionAuth of its groups.
    pub fn session_auth(&self) -> Address {
        self.deployment.session_auth
    }

    /// Its chain and wiring.
    pub fn deployment(&self) -> Deployment {
        self.deployment
    }

    /// The version of its contract.
    pub async fn version(&self) -> Result<u32> {
        self.version_of(self.address()).await
    }

    pub(crate) async fn version_of(&self, program: Address) -> Result<u32> {
        if let Some(&version) = lock(&self.known).versions.get(&program) {
            return Ok(version);
        }
        let version = match self.client.call(program, &IGroupStore::versionCall {}).await {
            Err(error) if error.refusal::<UnknownMethod>().is_some() => 1,
            outcome => outcome?,
        };
        lock(&self.known).versions.insert(program, version);
        Ok(version)
    }

    /// The transaction that creates a group, which its sender will own.
    pub fn group_creation(&self, name: &str, group_type: GroupType) -> Unsent {
        Unsent::call(
            self.address(),
            &IGroupStore::createGroupCall { name: name.to_owned(), groupType: group_type as u8 },
        )
    }

    /// Creates a group that the client's account owns.
    pub async fn create_group(&self, name: &str, group_type: GroupType) -> Result<(Group, Receipt)> {
        let receipt = self.client.send_unsent(&self.group_creation(name, group_type)).await?;
        let created = receipt.events::<IGroupStore::GroupCreated>().pop();
        let created =
            created.ok_or_else(|| Error::bad_answer("eth_getTransactionReceipt", "it names no new group"))?;
        Ok((Group::new(self.clone(), created.group), receipt))
    }

    /// The group at `address`, if this store made it.
    pub async fn group(&self, address: Address) -> Result<Group> {
        let is_known = lock(&self.known).groups.contains(&address);
        if !is_known
            && self.client.call(self.address(), &IGroupStore::ownerOfCall { group: address }).await?.is_zero()
        {
            return Err(Error::UnknownGroup { address, store: self.address() });
        }
        lock(&self.known).groups.insert(address);
        Ok(Group::new(self.clone(), address))
    }
}
