//! Other people's contracts: a user's token, OpenZeppelin's AccessManager and a Safe.

use std::sync::LazyLock;

use alloy::{
    primitives::{Address, B256, Bytes, U256},
    signers::SignerSync,
    sol,
    sol_types::{SolCall, SolValue},
};
use roster_tests::peers::{artifact, compile};
use serde_json::Value;

use crate::shell::*;

const SAFE_ARTIFACTS: &str = "@safe-global/safe-contracts/build/artifacts/contracts";

static TOKEN: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let source = r#"
        pragma solidity ^0.8.20;
        import "@openzeppelin/contracts/access/manager/AccessManaged.sol";
        contract Token is AccessManaged {
            constructor(address authority) AccessManaged(authority) {}
            function mint(address to, uint amount) external restricted {}
            function pause() external restricted {}
            function burn() external restricted {}
            function sweep() external restricted {}
        }"#;
    compile(source, "Token")
});

sol! {
    function mint(address to, uint256 amount);
    function pause();
    function burn();
    function sweep();
    error AccessManagedUnauthorized(address caller);

    event ProxyCreation(address indexed proxy, address singleton);
    function createProxyWithNonce(address singleton, bytes initializer, uint256 salt);
    function setup(address[] owners, uint256 threshold, address to, bytes data, address handler, address token, uint256 payment, address receiver);
    function nonce() returns (uint256);
    function getMessageHash(bytes message) returns (bytes32);
    function getTransactionHash(address to, uint256 value, bytes data, uint8 operation, uint256 safeTxGas, uint256 baseGas, uint256 gasPrice, address gasToken, address refundReceiver, uint256 nonce) returns (bytes32);
    function execTransaction(address to, uint256 value, bytes data, uint8 operation, uint256 safeTxGas, uint256 baseGas, uint256 gasPrice, address gasToken, address refundReceiver, bytes signatures);
}

impl Shell {
    pub(crate) fn send(&self, to: Address, call: impl SolCall) {
        self.runtime.block_on(self.client().send(to, &call)).unwrap();
    }

    pub(crate) fn call<C: SolCall>(&self, to: Address, call: C) -> C::Return {
        self.runtime.block_on(self.client().call(to, &call)).unwrap()
    }

    pub(crate) fn create(&self, code: &[u8], argument: Option<Address>) -> Address {
        let data = [code, &argument.map(|it| it.abi_encode()).unwrap_or_default()].concat();
        let receipt = self.runtime.block_on(self.client().transact(None, U256::ZERO, data.into())).unwrap();
        receipt.contract_address.unwrap()
    }

    /// An `AccessManaged` contract with `mint`, `pause`, `burn` and `sweep`.
    pub(crate) fn token(&self, authority: Address) -> Address {
        self.create(&TOKEN, Some(authority))
    }

    /// Whether the token itself lets the account make the call.
    pub(crate) fn lets(&self, token: Address, account: &str, call: impl SolCall) -> bool {
        match self.runtime.block_on(self.client().simulate(account.parse().unwrap(), token, &call)) {
            Ok(_) => true,
            Err(error) if error.revert().is_some() => false,
            Err(error) => panic!("{error}"),
        }
    }
}

/// A Safe that needs the signatures of both its owners.
pub(crate) struct Safe {
    pub(crate) address: Address,
    shell: Shell,
}

impl Safe {
    const OWNERS: [u8; 2] = [8, 9];

    pub(crate) fn deploy(shell: &Shell) -> Self {
        let [singleton, factory, handler] = [
            "Safe.sol/Safe",
            "proxies/SafeProxyFactory.sol/SafeProxyFactory",
            "handler/CompatibilityFallbackHandler.sol/CompatibilityFallbackHandler",
        ]
        .map(|name| shell.create(&artifact(&format!("{SAFE_ARTIFACTS}/{name}.json")), None));
        let (owners, none) = (Self::OWNERS.map(|number| key(number).address()).to_vec(), Address::ZERO);
        let setup =
            setupCall::new((owners, U256::from(2), none, Bytes::new(), handler, none, U256::ZERO, none));
        let call = createProxyWithNonceCall::new((singleton, setup.abi_encode().into(), U256::ZERO));
        let receipt = shell.runtime.block_on(shell.client().send(factory, &call)).unwrap();
        Self { address: receipt.events::<ProxyCreation>()[0].proxy, shell: shell.clone() }
    }

    /// Executes the transactions of a Transaction Builder file in the shell's home.
    pub(crate) fn execute(&self, file: &str) {
        let file: Value =
            serde_json::from_slice(&std::fs::read(self.shell.home.path().join(file)).unwrap()).unwrap();
        assert_eq!((&file["version"], &file["chainId"]), (&"1.0".into(), &"412346".into()));
        for transaction in file["transactions"].as_array().unwrap() {
            let field = |name: &str| transaction[name].as_str().unwrap();
            let (to, value, data): (Address, U256, Bytes) = (
                field("to").parse().unwrap(),
                field("value").parse().unwrap(),
                field("data").parse().unwrap(),
            );
            let (zero, none, nonce) =
                (U256::ZERO, Address::ZERO, self.shell.call(self.address, nonceCall {}));
            let hash = getTransactionHashCall::new((
                to,
                value,
                data.clone(),
                0,
                zero,
                zero,
                zero,
                none,
                none,
                nonce,
            ));
            let signatures = Self::signatures(self.shell.call(self.address, hash));
            self.shell.send(
                self.address,
                execTransactionCall::new((to, value, data, 0, zero, zero, zero, none, none, signatures)),
            );
        }
    }

    /// The Safe's signature of a hash, by ERC-1271.
    pub(crate) fn sign(&self, hash: B256) -> Bytes {
        Self::signatures(self.shell.call(self.address, getMessageHashCall { message: hash.into() }))
    }

    fn signatures(hash: B256) -> Bytes {
        let mut owners = Self::OWNERS.map(key);
        owners.sort_by_key(|owner| owner.address());
        owners.iter().flat_map(|owner| owner.sign_hash_sync(&hash).unwrap().as_bytes()).collect()
    }
}
