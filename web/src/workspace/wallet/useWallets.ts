/** Which wallet is connected. The choice is remembered, and taken up again without a prompt. */

import { useEffect, useMemo, useState } from 'preact/hooks';
import { createClient, getAddress, http, type Address } from 'viem';
import { Roster, type Wallet } from '../../library/index.ts';
import type { Config } from '../model.ts';
import { recall, remember } from '../remember.ts';
import { discoverWallets, sampleOwner, type WalletOffer } from './discovery.ts';

interface Connected {
  offer: WalletOffer;
  address: Address;
}

export interface Wallets {
  offers: WalletOffer[];
  connected: Connected | undefined;
  connect: (offer: WalletOffer) => Promise<Address>;
  disconnect: () => void;

  /** The store, read through the server and written through the connected wallet. */
  roster: () => Promise<Roster>;
}

function connection(offer: WalletOffer, account: Address | undefined): Connected | undefined {
  return account && { offer, address: getAddress(account) };
}

export function useWallets({ chainId, store, sample, rpcUrl: rpcPath }: Config): Wallets {
  const rpcUrl = new URL(rpcPath, location.href).href;
  const [offers, setOffers] = useState<WalletOffer[]>([]);
  const [connected, setConnected] = useState<Connected>();

  useEffect(() => {
    const add = (offer: WalletOffer): void => {
      setOffers((known) => (known.some(({ id }) => id === offer.id) ? known : [...known, offer]));
      if (recall('wallet') !== offer.id) return;
      offer.account(false).then(
        (account) => setConnected(connection(offer, account)),
        () => {},
      );
    };
    const stop = discoverWallets(add);
    if (sample) add(sampleOwner(sample.ownerKey, rpcUrl));
    return stop;
  }, [sample, rpcUrl]);

  const current = connected?.offer;
  useEffect(
    () => current?.onAccountChange((account) => setConnected(connection(current, account))),
    [current],
  );

  return useMemo(() => {
    const open = async (): Promise<Wallet> => {
      if (!connected) throw new Error('The wallet is no longer connected.');
      return connected.offer.open(connected.address, chainId);
    };
    return {
      offers,
      connected,
      async connect(offer) {
        const account = await offer.account(true);
        if (!account) throw new Error('The wallet gave no account.');
        remember('wallet', offer.id);
        setConnected(connection(offer, account));
        return account;
      },
      disconnect() {
        remember('wallet', undefined);
        setConnected(undefined);
      },
      roster: async () =>
        Roster.connect({ client: createClient({ transport: http(rpcUrl) }), store, wallet: await open() }),
    };
  }, [offers, connected, chainId, store, rpcUrl]);
}
