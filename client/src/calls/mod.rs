//! Guarding other contracts: who may call which function, where a group is a contract's authority.
//!
//! ```no_run
//! use roster_client::{NEVER, address::Holder, calls::{self, Function, Scope}};
//!
//! # async fn example(index: roster_client::index::Index, token: alloy::primitives::Address) -> roster_client::Result<()> {
//! let mint: Function = "mint(address to, uint amount)".parse()?;
//! let now = index.sync().await?.time;
//! let scopes = [Scope::Function(token, mint.selector)];
//! let changes = calls::allow(&*index.state()?, now, &[Holder::Team(1)], &scopes, NEVER)?;
//! index.group().apply(&changes).await?;
//! # Ok(()) }
//! ```

mod authority;
mod foresee;
mod function;
mod grants;
mod permissions;
mod scope;

pub(crate) use self::foresee::foresee;
pub use self::{
    authority::{authority_of, replacement},
    function::Function,
    grants::{allow, disallow, setting},
    permissions::{Permission, permissions, permissions_of},
    scope::Scope,
};
