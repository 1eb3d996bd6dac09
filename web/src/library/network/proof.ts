/**
 * What a wallet's transaction did. Its success shows little: a smart wallet's bundle succeeds while a call
 * inside it fails, a multisig's may only queue the call, and a cancellation is a transaction that succeeds too.
 */

import {
  encodeAbiParameters,
  encodeEventTopics,
  isAddressEqual,
  parseAbi,
  parseEventLogs,
  toEventSelector,
  type Abi,
  type AbiEvent,
  type Address,
  type ContractEventName,
  type Hex,
  type Log,
  type RpcTransaction,
  type TransactionReceipt,
} from 'viem';
import type { Attempt } from './gas.ts';
import type { Reader } from './reader.ts';
import { ask } from './rpc.ts';

/** One thing that a call does. */
export interface Effect {
  isShownBy: (log: Log) => boolean;
  /** A name for the fact that it sets. */
  sets?: string;
  /** A fact whose change ends this one, as a membership's does a place in a team. */
  endsWith?: string;
  /** For a call that logs nothing when there is nothing to do: whether things are as it asks. */
  holdsAt?: (block: bigint) => Promise<boolean>;
}

/** All that a transaction does, if `sender` makes it. */
export type Effects = (sender: Address) => Effect[];

const SAFE_FAILURE = 'ExecutionFailure(bytes32,uint256)';
const USER_OPERATION =
  'event UserOperationEvent(bytes32 indexed hash, address indexed sender, address indexed paymaster, uint256 nonce, bool success, uint256 cost, uint256 gas)';

/** The effect of logging an event. Its data counts if `args` give all of it. Bytes are compared, since decoding text loses some. */
export function logging<const A extends Abi>(
  address: Address,
  abi: A,
  eventName: ContractEventName<A>,
  args: Record<string, unknown>,
): Effect {
  const event = abi.find((item) => item.type === 'event' && item.name === eventName) as AbiEvent;
  const topics = (encodeEventTopics({ abi: [event], args }) as (Hex | null)[]).map((it) => it?.toLowerCase());
  const fields = event.inputs.filter(({ indexed }) => !indexed);
  const values = fields.map(({ name = '' }) => args[name]);
  const data = values.includes(undefined) ? undefined : encodeAbiParameters(fields, values).toLowerCase();
  const emitter = address.toLowerCase();
  return {
    isShownBy: (log) =>
      topics.every((topic, index) => !topic || topic === log.topics[index]?.toLowerCase()) &&
      log.address.toLowerCase() === emitter &&
      (!data || data === log.data.toLowerCase()) &&
      !log.removed,
  };
}

/** Those that no log shows, but for any that needed none and that a later one has overtaken. */
function unlogged(effects: Effect[], logs: Log[]): Effect[] {
  const setLater = new Set<string | undefined>();
  return effects.toReversed().filter(({ isShownBy, sets, endsWith, holdsAt }) => {
    if (!logs.some(isShownBy)) return !holdsAt || !(setLater.has(sets) || setLater.has(endsWith));
    if (sets) setLater.add(sets);
    return false;
  });
}

async function isSentAsAsked(reader: Reader, receipt: TransactionReceipt, asked: Attempt): Promise<boolean> {
  if (!isAddressEqual(receipt.from, asked.from) || !receipt.to || !isAddressEqual(receipt.to, asked.to))
    return false;
  const sent = await ask<RpcTransaction | null>(reader.client, 'eth_getTransactionByHash', [
    receipt.transactionHash,
  ]).catch(() => null);
  return sent?.input.toLowerCase() === asked.data.toLowerCase();
}

/** Whether the call was made, or would have changed nothing. It throws if it cannot find out. */
export async function tookEffect(
  reader: Reader,
  receipt: TransactionReceipt,
  attempt: Attempt,
  effects: Effect[],
): Promise<boolean> {
  if (receipt.status !== 'success') return false;
  const missing = unlogged(effects, receipt.logs);
  if (missing.length === 0 || (await isSentAsAsked(reader, receipt, attempt))) return true;
  if (missing.some(({ holdsAt }) => !holdsAt)) return false;
  for (const { holdsAt } of missing) if (!(await holdsAt?.(receipt.blockNumber))) return false;
  return true;
}

/** Whether a call that took no effect never will. Otherwise it may still wait in the wallet. */
export function isSpent({ from, logs }: TransactionReceipt, account: Address): boolean {
  const operations = parseEventLogs({ abi: parseAbi([USER_OPERATION]), logs });
  return (
    isAddressEqual(from, account) ||
    logs.some(
      (log) => log.topics[0] === toEventSelector(SAFE_FAILURE) && isAddressEqual(log.address, account),
    ) ||
    operations.some(({ args }) => isAddressEqual(args.sender, account) && !args.success)
  );
}
