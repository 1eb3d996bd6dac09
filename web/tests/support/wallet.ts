/** A browser wallet for tests. It announces itself by EIP-6963, signs with a real key and sends to the node. */

import type { Page } from 'playwright-core';
import type { Chain, Person } from './chain.ts';

function announce() {
  const listeners = new Set();
  const provider = {
    async request(call) {
      const { result, error } = await window.testWalletRequest(call);
      if (error) throw Object.assign(new Error(error.message), error);
      return result;
    },
    on: (_, listener) => listeners.add(listener),
    removeListener: (_, listener) => listeners.delete(listener),
  };
  window.testWalletChanged = (accounts) => listeners.forEach((listener) => listener(accounts));
  const icon =
    'data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1"/></svg>';
  const detail = { info: { uuid: '1', rdns: 'example.wallet', name: 'Test Wallet', icon }, provider };
  addEventListener('eip6963:requestProvider', () =>
    dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail })),
  );
}

/** It begins on another chain, as real ones do. Set `rejecting` to have its user say no. */
export async function installWallet(page: Page, chain: Chain, person: Person) {
  let chainId = '0x1';
  const control = {
    rejecting: false,
    async switchTo(other: Person) {
      person = other;
      await page.evaluate((address) => window.testWalletChanged([address]), other.address.toLowerCase());
    },
  };
  const confirmed = (act) =>
    control.rejecting ? Promise.reject({ code: 4001, message: 'User rejected the request.' }) : act();
  const methods = {
    eth_accounts: () => [person.address.toLowerCase()],
    eth_requestAccounts: () => confirmed(methods.eth_accounts),
    eth_chainId: () => chainId,
    wallet_switchEthereumChain: ([wanted]) => void (chainId = wanted.chainId),
    eth_signTypedData_v4: ([, json]) => confirmed(() => person.wallet.signTypedData(JSON.parse(json))),
    eth_sendTransaction: ([{ to, data, gas }]) =>
      confirmed(() => person.wallet.sendTransaction({ to, data, gas: BigInt(gas), chain: null })),
  };
  await page.exposeFunction('testWalletRequest', async ({ method, params }) => {
    try {
      return {
        result: await (methods[method] ? methods[method](params) : chain.client.request({ method, params })),
      };
    } catch ({ code, message }) {
      return { error: { code, message } };
    }
  });
  await page.addInitScript(announce);
  return control;
}
