/** What groups and sessions share: the chain to read, the wallet that sends to it, and the deployment. */

import {
  decodeFunctionResult,
  encodeFunctionData,
  type Abi,
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionName,
  type ContractFunctionReturnType,
  type Hex,
} from 'viem';
import type { userGroupAbi } from './abi.ts';
import { RosterError } from './errors.ts';
import type { AtBlock, Moment, Reader } from './network/reader.ts';
import type { Sender } from './network/sender.ts';

type View<A extends Abi> = ContractFunctionName<A, 'view' | 'pure'>;
type Args<A extends Abi, Name extends View<A>> = ContractFunctionArgs<A, 'view' | 'pure', Name>;
type Answer<A extends Abi, Name extends View<A>> = Promise<
  ContractFunctionReturnType<A, 'view' | 'pure', Name>
>;

/** One contract's views. */
export class Views<const A extends Abi> {
  constructor(
    private readonly reader: Reader,
    readonly address: Address,
    private readonly abi: A,
  ) {}

  #encode(functionName: string, args: unknown): Hex {
    return encodeFunctionData<Abi>({ abi: this.abi, functionName, args: args as unknown[] });
  }

  #decode(functionName: string, data: Hex): never {
    try {
      return decodeFunctionResult<Abi>({ abi: this.abi, functionName, data }) as never;
    } catch {
      throw new RosterError('node-error', `The answer of ${this.address} to ${functionName} is malformed.`);
    }
  }

  /** A view that does not depend on time, at `at` or else at the newest block. */
  async read<Name extends View<A>>(name: Name, args: Args<A, Name>, at?: AtBlock): Answer<A, Name> {
    const { reader, address: to } = this;
    const data = this.#encode(name, args);
    return this.#decode(name, await reader.call({ to, data }, at ?? (await reader.present())));
  }

  /** A view whose answer can expire. `workOut` finds it from a block that is old, but tolerated. */
  async now<Name extends View<A>>(
    name: Name,
    args: Args<A, Name>,
    workOut: (at: Moment) => Answer<A, Name>,
  ): Answer<A, Name> {
    const answer = await this.reader.viewNow(this.address, this.#encode(name, args));
    return typeof answer === 'string' ? this.#decode(name, answer) : workOut(answer);
  }
}

export type GroupViews = Views<typeof userGroupAbi>;

export interface Connection {
  reader: Reader;
  sender: Sender | undefined;
  chainId: number;
  sessionAuth: Address;
  /** Of the contracts. */
  version: number;
  approvalGasCap: bigint;
}

export function senderOf({ sender }: Connection): Sender {
  if (sender) return sender;
  throw new RosterError('no-wallet', 'This needs a wallet: pass one to Roster.connect.');
}

/** `feature` is the subject of a sentence, such as "Teams". */
export function requireVersion2({ version }: Connection, feature: string): void {
  if (version >= 2) return;
  throw new RosterError(
    'unsupported-version',
    `${feature} came with version 2 of the contracts. This group is of version 1, and a deployed group cannot change. ` +
      'To move, create a group in a version 2 store, and carry its members and rights over with `roster export` and `roster import`.',
  );
}
