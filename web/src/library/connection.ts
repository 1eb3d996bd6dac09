/** What groups and sessions share: the chain to read, and the wallet that sends to it. */

import type { Address, Client, Hex, TransactionReceipt } from 'viem';
import { call, estimateGas, getChainId, sendTransaction, waitForTransactionReceipt } from 'viem/actions';
import type { Wallet } from './answer.ts';
import type { Clock } from './clock.ts';
import { RosterError } from './errors.ts';
import { translate } from './failures.ts';

/** For a transaction that succeeds now but not at the last block's time, where nodes estimate. */
const FALLBACK_GAS = 3_000_000n;
const RECEIPT_POLL_MS = 250;

/** Per wallet, the transaction that is being sent. Two at once would take the same nonce. */
const sending = new WeakMap<Wallet, Promise<unknown>>();

export class Connection {
  constructor(
    readonly client: Client,
    readonly clock: Clock,
    readonly chainId: number,
    readonly sessionAuth: Address,
    private readonly optionalWallet: Wallet | undefined,
  ) {}

  get wallet(): Wallet {
    if (this.optionalWallet) return this.optionalWallet;
    throw new RosterError('no-wallet', 'This needs a wallet: pass one to Roster.connect.');
  }

  /** Tries the transaction first, so that a refusal costs no gas; then sends it and awaits its receipt. */
  async send(to: Address, data: Hex): Promise<TransactionReceipt> {
    const { client, wallet } = this;
    const walletChain = await translate(getChainId(wallet));
    if (walletChain !== this.chainId) {
      throw new RosterError('wrong-chain', `The wallet is on chain ${walletChain}, not ${this.chainId}.`);
    }

    const trial = { account: wallet.account.address, to, data };
    const simulate = async (): Promise<unknown> => {
      const { blockOverrides } = await this.clock.present();
      return translate(call(client, { ...trial, blockOverrides }));
    };
    await simulate();
    const gas = await translate(estimateGas(wallet, { ...trial, prepare: false })).then(
      (estimate) => estimate + estimate / 5n,
      (error: unknown) => {
        if (error instanceof RosterError && (error.reason !== undefined || error.code === 'reverted'))
          return FALLBACK_GAS;
        throw error;
      },
    );

    const submit = (): Promise<Hex> =>
      sendTransaction(wallet, { to, data, gas, chain: wallet.chain ?? null });
    const submitted = (sending.get(wallet) ?? Promise.resolve()).then(submit, submit);
    sending.set(wallet, submitted);
    const hash = await translate(submitted);

    const receipt = await translate(
      waitForTransactionReceipt(client, { hash, pollingInterval: RECEIPT_POLL_MS, checkReplacement: false }),
    );
    if (receipt.status === 'success') return receipt;
    // A receipt holds no reason, but trying again usually gives it.
    await simulate();
    throw new RosterError('reverted', `Transaction ${hash} reverted.`);
  }
}
