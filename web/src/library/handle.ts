/** What a session and a batch of a known group have in common: SessionAuth treats them alike. */

import {
  hashTypedData,
  isAddressEqual,
  zeroAddress,
  type Address,
  type ContractEventName,
  type Hex,
  type TransactionReceipt,
} from 'viem';
import { sessionAuthAbi } from './abi.ts';
import { checkedAddress } from './address.ts';
import { idOf, termsIn, typedDataOf, type AnyRequest } from './answer.ts';
import { isBytes } from './batch.ts';
import { senderOf, Views, type Connection } from './connection.ts';
import { invalid, RosterError } from './errors.ts';
import type { Group } from './group/group.ts';
import { awaitReceipt } from './network/delivery.ts';
import type { Attempt } from './network/gas.ts';
import { logging, type Effect } from './network/proof.ts';
import type { Moment } from './network/reader.ts';
import { sleep } from './network/rpc.ts';
import { MAX_SESSION_SECONDS, type Approval, type Terms } from './session.ts';
import { inContractsForm } from './signature.ts';
import { refused, verdictOf, type Verdict } from './verdict.ts';

/** `pending` is the contract's "unknown" or "open", before the expiry. */
export type SessionState =
  | { status: 'pending'; opened: boolean; secondsLeft: number }
  | { status: 'approved'; signer: Address }
  | { status: 'cancelled' }
  | { status: 'expired' };

const OPEN = 1;
const APPROVED = 2;
const CANCELLED = 3;
const POLL_MS = 500;
const GRACE_MS = 2000;

type SessionEvent = ContractEventName<typeof sessionAuthAbi>;

export abstract class Handle<Request extends AnyRequest> {
  readonly #connection: Connection;
  readonly #terms: Terms;
  readonly id: Hex;

  /** @internal */
  constructor(
    connection: Connection,
    readonly group: Group,
    readonly request: Request,
  ) {
    this.#connection = connection;
    this.#terms = termsIn(request);
    this.id = idOf(request);
  }

  /** Not a field, so that logging a handle does not print the provider's URL. */
  protected get connection(): Connection {
    return this.#connection;
  }

  /** What SessionAuth logs for the approval. */
  protected abstract readonly approvedEvent: SessionEvent;

  /** The calldata of the approval. */
  protected abstract approving(signer: Address, signature: Hex): Hex;

  /** The calldata of the cancellation. */
  protected abstract cancelling(): Hex;

  /** The group's verdict on what SessionAuth would ask of it. */
  protected abstract judgeWork(signer: Address, at: Moment): Promise<Verdict>;

  /** What to show as a QR code. */
  abstract link(authenticatorUrl: string): string;

  /** The part of an approval that the gas cap does not count. */
  protected uncapped?(signer: Address): Attempt;

  #logging(event: SessionEvent, signer?: Address): Effect {
    return logging(this.#connection.sessionAuth, sessionAuthAbi, event, { id: this.id, signer });
  }

  /** Sends SessionAuth a call that logs `event`. */
  protected async send(data: Hex, event: SessionEvent): Promise<TransactionReceipt> {
    return senderOf(this.#connection).send(this.#connection.sessionAuth, data, () => [this.#logging(event)]);
  }

  /** Whether the terms let `signer` approve, whatever its rights. */
  protected isOpenTo(signer: Address): boolean {
    const { account } = this.#terms;
    return account === zeroAddress || isAddressEqual(account, signer);
  }

  async cancel(): Promise<TransactionReceipt> {
    return this.send(this.cancelling(), 'SessionCancelled');
  }

  get expires(): Date {
    return new Date(Number(this.#terms.expiresAt) * 1000);
  }

  async state(): Promise<SessionState> {
    const { reader, sessionAuth } = this.#connection;
    const at = await reader.present();
    const [status, signer] = await new Views(reader, sessionAuth, sessionAuthAbi).read(
      'sessionOf',
      [this.id],
      at,
    );
    if (status === APPROVED) return { status: 'approved', signer };
    if (status === CANCELLED) return { status: 'cancelled' };
    const secondsLeft = Number(this.#terms.expiresAt - at.time);
    return secondsLeft > 0
      ? { status: 'pending', opened: status === OPEN, secondsLeft }
      : { status: 'expired' };
  }

  /** Whether the chain would accept `signer`'s approval now. It needs no signature, and throws if it cannot find out. */
  async judge(signer: Address): Promise<Verdict> {
    const { reader, sessionAuth, chainId } = this.#connection;
    const account = checkedAddress(signer, chainId);
    const at = await reader.present();
    // SessionAuth checks the signature last, so to fail there is to have passed its other rules.
    const unsigned = { from: this.#terms.requester, to: sessionAuth, data: this.approving(account, '0x') };
    const terms = await verdictOf(reader.rehearse('eth_call', unsigned, at));
    if (!terms.ok && terms.error.reason !== 'InvalidSignature') return terms;
    // The node may have rehearsed at its last block's time.
    if (at.time >= this.#terms.expiresAt) return refused('SessionExpired', [this.#terms.expiresAt, at.time]);
    return terms.ok ? terms : this.judgeWork(account, at);
  }

  /** Has the chain check the signature and the rights, and do the work. A refusal costs no gas. */
  async submit({ signer, signature }: Omit<Approval, 'id'>): Promise<TransactionReceipt> {
    const { reader, sessionAuth, chainId, approvalGasCap } = this.#connection;
    const sender = senderOf(this.#connection);
    const account = checkedAddress(signer, chainId);
    if (!isBytes(signature)) throw invalid('A signature is 0x and an even number of hexadecimal digits.');
    const digest = hashTypedData(typedDataOf(this.request, account));
    const isDeployed = async (): Promise<boolean> =>
      (await reader.code(account, await reader.present())) !== '0x';
    const data = this.approving(account, await inContractsForm(signature, digest, account, isDeployed));
    const effects = [this.#logging(this.approvedEvent, account)];
    return sender.send(sessionAuth, data, () => effects, {
      gas: approvalGasCap,
      besides: this.uncapped?.(account),
    });
  }

  /** Looks on for the receipt of a `submit` that was `unconfirmed`, until a little after the expiry. It must show the approval. */
  async receiptOf(
    hash: Hex,
    { signer, signal }: { signer?: Address; signal?: AbortSignal } = {},
  ): Promise<TransactionReceipt> {
    const { reader } = this.#connection;
    const patience =
      Math.max(Math.min(this.expires.getTime() - Date.now(), MAX_SESSION_SECONDS * 1000) || 0, 0) + GRACE_MS;
    const receipt = await awaitReceipt(reader.client, hash, performance.now() + patience, signal);
    reader.reached(receipt.blockNumber);
    if (receipt.logs.some(this.#logging(this.approvedEvent, signer).isShownBy)) return receipt;
    throw new RosterError('reverted', `Transaction ${hash} did not make the approval.`, { hash });
  }

  /** Waits for someone else to submit the approval, and returns its signer. */
  async approvedOnChain({ signal }: { signal?: AbortSignal } = {}): Promise<Address> {
    for (let sawExpiry = false; ;) {
      signal?.throwIfAborted();
      const state = await this.state();
      if (state.status === 'approved') return state.signer;
      // The node may not have had the block with an approval from the last moment, so expiry is seen twice.
      if (state.status === 'cancelled' || (state.status === 'expired' && sawExpiry)) {
        throw new RosterError(state.status, `The session is ${state.status}.`);
      }
      sawExpiry = state.status === 'expired';
      await sleep(POLL_MS);
    }
  }
}
