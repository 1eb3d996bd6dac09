/** The wallets on offer: those that announce themselves by EIP-6963, and the sample group's owner. */

import { createClient, custom, http, numberToHex, type Address, type EIP1193Provider, type Hex } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import type { Wallet } from '../../library/index.ts';

export interface WalletOffer {
  id: string;
  name: string;
  icon?: string;
  /** The current account. Only if `prompt` is set may the wallet ask its user. */
  account: (prompt: boolean) => Promise<Address | undefined>;
  /** Returns the function that stops listening. */
  onAccountChange: (listener: (account: Address | undefined) => void) => () => void;
  /** A client for `account`, once the wallet is on `chainId`. */
  open: (account: Address, chainId: number) => Promise<Wallet>;
}

interface Announcement {
  info: { rdns: string; name: string; icon: string };
  provider: EIP1193Provider;
}

async function switchChain(provider: EIP1193Provider, chainId: number): Promise<void> {
  if (Number(await provider.request({ method: 'eth_chainId' })) === chainId) return;
  try {
    await provider.request({
      method: 'wallet_switchEthereumChain',
      params: [{ chainId: numberToHex(chainId) }],
    });
  } catch (cause) {
    throw new Error(
      `The wallet is on another network. Add chain ${chainId} to it, or switch to that chain.`,
      { cause },
    );
  }
}

function browserWallet({ info, provider }: Announcement): WalletOffer {
  return {
    id: info.rdns,
    name: info.name,
    icon: info.icon?.startsWith('data:image/') ? info.icon : undefined,
    account: async (prompt) =>
      (
        await (prompt
          ? provider.request({ method: 'eth_requestAccounts' })
          : provider.request({ method: 'eth_accounts' }))
      )[0],
    onAccountChange(listener) {
      const relay = ([account]: Address[]): void => listener(account);
      provider.on('accountsChanged', relay);
      return () => provider.removeListener('accountsChanged', relay);
    },
    async open(account, chainId) {
      await switchChain(provider, chainId);
      return createClient({ account, transport: custom(provider, { retryCount: 0 }) });
    },
  };
}

export const SAMPLE_OWNER = 'sample-owner';

export function sampleOwner(ownerKey: Hex, rpcUrl: string): WalletOffer {
  const account = privateKeyToAccount(ownerKey);
  const wallet = createClient({ account, transport: http(rpcUrl) });
  return {
    id: SAMPLE_OWNER,
    name: 'Sample owner',
    account: () => Promise.resolve(account.address),
    onAccountChange: () => () => {},
    open: () => Promise.resolve(wallet),
  };
}

/** Reports each browser wallet, also one that loads late. Returns the function that stops listening. */
export function discoverWallets(onFound: (offer: WalletOffer) => void): () => void {
  const listener = (event: Event): void =>
    onFound(browserWallet((event as CustomEvent<Announcement>).detail));
  addEventListener('eip6963:announceProvider', listener);
  dispatchEvent(new Event('eip6963:requestProvider'));
  return () => removeEventListener('eip6963:announceProvider', listener);
}
