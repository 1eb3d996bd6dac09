//! Addresses that name their chain. A contract wallet's address on another chain may be someone else's, or nobody's.

use std::{fmt, str::FromStr};

use alloy::primitives::Address;

use super::bare;
use crate::InputError;

/// The short names of EIP-3770, as a Safe puts them before an address, and each chain's own name.
const CHAINS: [(&str, u64, &str); 11] = [
    ("arb1", 42_161, "Arbitrum One"),
    ("arb-nova", 42_170, "Arbitrum Nova"),
    ("arb-sep", 421_614, "Arbitrum Sepolia"),
    ("eth", 1, "Ethereum"),
    ("sep", 11_155_111, "Sepolia"),
    ("oeth", 10, "OP Mainnet"),
    ("base", 8_453, "Base"),
    ("matic", 137, "Polygon"),
    ("gno", 100, "Gnosis"),
    ("bnb", 56, "BNB Smart Chain"),
    ("avax", 43_114, "Avalanche"),
];

/// An address that was read before the chain was known: `0x…`, `arb1:0x…`, `eip155:42161:0x…` or `ethereum:0x…@42161`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pasted {
    pub(super) address: Address,
    pub(super) chain_id: Option<u64>,
}

impl Pasted {
    /// The address, unless it named another chain.
    pub fn on(self, chain_id: u64) -> Result<Address, InputError> {
        match self.chain_id {
            Some(named) if named != chain_id => Err(InputError(format!(
                "{} is marked as an address on {}, and this is {}. If it has the same owner here, give it without the \
                 mark",
                self.address,
                chain_name(named),
                chain_name(chain_id)
            ))),
            _ => Ok(self.address),
        }
    }
}

impl From<Address> for Pasted {
    fn from(address: Address) -> Self {
        Self { address, chain_id: None }
    }
}

impl FromStr for Pasted {
    type Err = InputError;

    fn from_str(typed: &str) -> Result<Self, InputError> {
        let typed = typed.trim();
        let marked = typed.rsplit_once(':').map(|(prefix, rest)| (prefix.to_lowercase(), rest.trim()));
        let Some((prefix, rest)) =
            marked.filter(|(_, rest)| rest.starts_with("0x") || rest.starts_with("0X"))
        else {
            return bare(typed).map(Self::from);
        };
        let (address, chain_id) = match (prefix.as_str(), rest.split_once('@')) {
            // A wallet's QR code, which says "ethereum" on every chain.
            ("ethereum", None) => return bare(rest).map(Self::from),
            ("ethereum", Some((address, chain))) => (address, number(chain)),
            _ => {
                let known = CHAINS.iter().find(|(short, ..)| *short == prefix).map(|&(_, id, _)| id);
                (rest, known.or_else(|| number(prefix.strip_prefix("eip155:")?)))
            }
        };
        let address = bare(address)?;
        let advice = "is marked with a chain that is not known here; give the address alone, if it is one of this chain";
        Ok(Self { address, chain_id: Some(chain_id.ok_or_else(|| InputError::about(typed, advice))?) })
    }
}

impl fmt::Display for Pasted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.address.fmt(f)
    }
}

fn number(text: &str) -> Option<u64> {
    text.strip_prefix("0x").map_or_else(|| text.parse().ok(), |hex| u64::from_str_radix(hex, 16).ok())
}

fn chain_name(chain_id: u64) -> String {
    let known = CHAINS.iter().find(|(_, id, _)| *id == chain_id);
    known.map_or_else(|| format!("chain {chain_id}"), |(.., name)| format!("{name} (chain {chain_id})"))
}
