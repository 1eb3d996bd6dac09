/** Transactions: rehearse, sign, deliver, and say truly how each ended. */

import { numberToHex, type Address, type Hex, type LocalAccount, type TransactionReceipt } from 'viem';
import type { Wallet } from '../answer.ts';
import { refuseDevAccount } from '../dev-account.ts';
import { RosterError } from '../errors.ts';
import { isRefusal } from '../refusals.ts';
import { awaitReceipt, deliver } from './delivery.ts';
import { translate } from './failures.ts';
import { gasFor, type Attempt, type GasCap } from './gas.ts';
import { isSpent, tookEffect, type Effect, type Effects } from './proof.ts';
import type { Reader } from './reader.ts';
import { askHex, sleep } from './rpc.ts';
import { handOver } from './wallet.ts';

/** A multisig's answer is no transaction's hash, and its signers may take days. */
const CONTRACT_WALLET_PATIENCE_MS = 15_000;
const EIP_7702_PREFIX = '0xef0100';

/** By chain and account, the end of the queue. Two transactions at once would take the same nonce. */
const queues = new Map<string, Promise<unknown>>();

function inTurn<T>(key: string, task: () => Promise<T>): Promise<T> {
  const outcome = (queues.get(key) ?? Promise.resolve()).then(task);
  const forget = (): void => void (queues.get(key) === end && queues.delete(key));
  const end = outcome.then(forget, forget);
  queues.set(key, end);
  return outcome;
}

export class Sender {
  /** The lowest nonce that is not known to be used. A provider's count may be lower. */
  #nextNonce = 0;

  constructor(
    private readonly reader: Reader,
    readonly wallet: Wallet,
    private readonly chainId: number,
    private readonly patienceMs: number,
  ) {}

  async #requireChain(): Promise<void> {
    const walletChain = Number(await askHex(this.wallet, 'eth_chainId'));
    if (walletChain !== this.chainId) {
      throw new RosterError('wrong-chain', `The wallet is on chain ${walletChain}, not ${this.chainId}.`);
    }
  }

  async send(to: Address, data: Hex, effects: Effects, cap?: GasCap): Promise<TransactionReceipt> {
    const { wallet, chainId } = this;
    await this.#requireChain();
    const { account } = wallet;
    refuseDevAccount(account.address, chainId);
    const attempt = { from: account.address, to, data };
    return inTurn(`${chainId} ${account.address.toLowerCase()}`, () =>
      account.type === 'local'
        ? this.#withKey(account, attempt, cap)
        : this.#throughWallet(attempt, effects(account.address), cap),
    );
  }

  /** A receipt holds no reason, but trying again usually gives it. */
  async #whyFailed(
    attempt: Attempt,
    { transactionHash: hash, status }: TransactionReceipt,
  ): Promise<RosterError> {
    const { reader } = this;
    const again = await reader
      .present()
      .then((at) => reader.rehearse('eth_call', attempt, at))
      .catch((error: unknown) => error);
    if (isRefusal(again)) return again;
    const ending =
      status === 'success'
        ? 'did not make the change: the call failed inside the wallet, or was cancelled or replaced there'
        : 'reverted';
    return new RosterError('reverted', `Transaction ${hash} ${ending}.`, { hash });
  }

  async #withKey(
    account: LocalAccount,
    attempt: Attempt,
    cap: GasCap | undefined,
  ): Promise<TransactionReceipt> {
    const { reader, wallet, chainId } = this;
    const { from, to, data } = attempt;
    const giveUpAt = performance.now() + this.patienceMs;
    for (let round = 1; ; round++) {
      const at = await reader.present();
      const gas = await gasFor(reader, wallet, attempt, at, cap);
      const counted = Number(
        await askHex(reader.client, 'eth_getTransactionCount', [from, numberToHex(at.block)]),
      );
      const nonce = Math.max(counted, this.#nextNonce);
      // Arbitrum charges the base fee alone, so the margin costs nothing and a tip would buy nothing.
      // Its random part keeps the same call at a stale nonce from being taken for the earlier one.
      const fees = {
        maxFeePerGas: at.baseFee * 2n + BigInt(Math.floor(Math.random() * 2 ** 20)),
        maxPriorityFeePerGas: 0n,
      };
      const bytes = await translate(
        account.signTransaction({ type: 'eip1559', chainId, to, data, gas, nonce, ...fees }),
      );

      // Without a receipt nothing is known of the nonce, and the node is asked afresh next time.
      this.#nextNonce = 0;
      const outcome = await deliver(
        reader,
        wallet,
        { from, nonce, bytes, since: at.block },
        performance.now() + this.patienceMs,
      );
      this.#nextNonce = outcome === 'outbid' ? nonce : nonce + 1;
      if (typeof outcome !== 'string') {
        reader.reached(outcome.blockNumber);
        if (outcome.status === 'success') return outcome;
        throw await this.#whyFailed(attempt, outcome);
      }
      if (performance.now() > giveUpAt) {
        const advice = 'Another program keeps taking its nonce, or the fee keeps rising.';
        throw new RosterError(
          'node-error',
          `The transaction was not accepted, and nothing has changed. ${advice}`,
        );
      }
      await sleep(Math.random() * 50 * round);
    }
  }

  /** The wallet picks the nonce and holds the bytes, so it is asked exactly once. */
  async #throughWallet(
    attempt: Attempt,
    effects: Effect[],
    cap: GasCap | undefined,
  ): Promise<TransactionReceipt> {
    const { reader, wallet } = this;
    const at = await reader.present();
    const gas = await gasFor(reader, wallet, attempt, at, cap);
    const code = await reader.code(attempt.from, at);
    const isContract = code !== '0x' && !code.startsWith(EIP_7702_PREFIX);

    // Its user may have switched chains while this waited for its turn.
    await this.#requireChain();
    const hash = await handOver(wallet, attempt, gas);
    const patience = isContract ? Math.min(this.patienceMs, CONTRACT_WALLET_PATIENCE_MS) : this.patienceMs;
    const receipt = await awaitReceipt(reader.client, hash, performance.now() + patience);
    reader.reached(receipt.blockNumber);

    const unproven = (cause?: unknown): RosterError => {
      const message = `The wallet named transaction ${hash}, which does not show the change. It may have failed, or may still wait in the wallet. Look before you send it again.`;
      return new RosterError('unconfirmed', message, { hash, cause });
    };
    // One from before we asked is some other request's.
    if (receipt.blockNumber <= at.block) throw unproven();
    const isDone = await tookEffect(reader, receipt, attempt, effects).catch((error: unknown) => {
      throw unproven(error);
    });
    if (isDone) return receipt;
    throw isSpent(receipt, attempt.from) ? await this.#whyFailed(attempt, receipt) : unproven();
  }
}
