//! The GroupStore: the one address that a client trusts. Every [`Group`] comes from it, so none is a look-alike.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Mutex},
};

use alloy::{
    primitives::{Address, U256},
    sol_types::SolCall,
};
use futures::{StreamExt, TryStreamExt, stream};
use roster_contracts::{
    GroupType,
    interface::{IGroupStore, IRosterErrors::UnknownMethod, IUserGroup},
};

use crate::{
    Activation, Client, Deployment, Error, Group, GroupInfo, InputError, Program, Receipt, Result, Unsent,
    chain::{CONCURRENT_REQUESTS, lock},
    keys,
};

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

/// Which groups to list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Groups {
    /// Every one.
    All,
    /// Those that the account owns.
    OwnedBy(Address),
    /// Those of which the account is a member.
    WithMember(Address),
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

    /// Describes groups, oldest first.
    pub async fn groups(&self, which: Groups) -> Result<Vec<GroupInfo>> {
        let block = self.client.head().await?.number;
        let page = |offset, limit| IGroupStore::groupsCall { offset, limit };
        let describe = |address| async move {
            let wanted = match which {
                Groups::All => true,
                Groups::OwnedBy(owner) => {
                    self.client
                        .call_at(block, self.address(), &IGroupStore::ownerOfCall { group: address })
                        .await?
                        == owner
                }
                Groups::WithMember(account) => {
                    self.client.call_at(block, address, &IUserGroup::isMemberCall { account }).await?
                }
            };
            if wanted {
                Group::new(self.clone(), address).info_at(block.into()).await.map(Some)
            } else {
                Ok(None)
            }
        };
        let addresses = self.client.all_pages(block, self.address(), page).await?;
        let described: Vec<_> =
            stream::iter(addresses).map(describe).buffered(CONCURRENT_REQUESTS).try_collect().await?;
        Ok(described.into_iter().flatten().collect())
    }

    /// The one group with this name that the account owns.
    ///
    /// Anyone can give a group any name and add anyone to it, so only the owner's own names can be trusted.
    pub async fn group_named(&self, name: &str, owner: Address) -> Result<Group> {
        let mut owned = self.groups(Groups::OwnedBy(owner)).await?;
        owned.retain(|group| group.name == name);
        let problem = match &owned[..] {
            [only] => return Ok(Group::new(self.clone(), only.address)),
            [] => format!("is neither an address nor the name of a group that {owner} owns"),
            several => format!("names {} groups that {owner} owns; give the address", several.len()),
        };
        Err(InputError::about(name, problem).into())
    }
}

const ANOTHER_CONTRACT: &str = "the contract there is something else";

impl Client {
    /// A whole list, read in one block so that a change between pages cannot hide an entry.
    pub(crate) async fn all_pages<C>(
        &self,
        block: u64,
        to: Address,
        page: impl Fn(U256, U256) -> C,
    ) -> Result<Vec<Address>>
    where
        C: SolCall<Return = Vec<Address>>,
    {
        const PAGE: usize = 1_000;
        let mut all = Vec::new();
        loop {
            let entries = self.call_at(block, to, &page(U256::from(all.len()), U256::from(PAGE))).await?;
            all.extend_from_slice(&entries);
            if entries.len() < PAGE {
                return Ok(all);
            }
        }
    }
}
