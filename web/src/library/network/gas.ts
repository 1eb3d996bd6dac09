/** How much gas a transaction gets. On Arbitrum that includes its L1 data, which can dwarf its execution. */

import {
  encodeFunctionData,
  hexToBigInt,
  numberToHex,
  parseAbi,
  type Address,
  type Client,
  type Hex,
} from 'viem';
import { hasCode, RosterError } from '../errors.ts';
import { isRefusal } from '../refusals.ts';
import type { Moment, Reader } from './reader.ts';
import { ask } from './rpc.ts';

const NODE_INTERFACE = '0x00000000000000000000000000000000000000c8';
const nodeInterfaceAbi = parseAbi([
  'function gasEstimateL1Component(address to, bool creation, bytes data) returns (uint64, uint256, uint256)',
]);

const ROUGH_STEPS = [1_000_000n, 3_000_000n, 8_000_000n, 16_000_000n];
const MAX_EXECUTION_GAS = 32_000_000n;
const MAX_MARGIN = 1_000_000n;

export interface Attempt {
  from: Address;
  to: Address;
  data: Hex;
}

/** A bound on execution that someone else decides, such as a contract wallet's check of its signature. */
export interface GasCap {
  gas: bigint;
  /** The part of the transaction that we chose ourselves, whose cost comes on top. */
  besides?: Attempt;
}

/** Zero on a chain that has no such fee. */
async function l1GasOf(reader: Reader, { from, to, data }: Attempt, at: Moment): Promise<bigint> {
  const question = encodeFunctionData({ abi: nodeInterfaceAbi, args: [to, false, data] });
  const answer = await reader
    .call({ from, to: NODE_INTERFACE, data: question }, at)
    .catch((error: unknown) => {
      if (isRefusal(error)) return '0x' as const;
      throw error;
    });
  return answer.length > 64 ? hexToBigInt(answer.slice(0, 66) as Hex) : 0n;
}

/** For a transaction that succeeds now but not at the last block's time, where some nodes estimate. */
async function roughGasOf(reader: Reader, attempt: Attempt, at: Moment): Promise<bigint> {
  for (const gas of ROUGH_STEPS) {
    // Want of gas can look like any failure.
    const trial = reader.rehearse('eth_call', { ...attempt, gas: numberToHex(gas) }, at);
    if (
      await trial.then(
        () => true,
        () => false,
      )
    )
      return gas;
  }
  return MAX_EXECUTION_GAS;
}

/** The estimate for an attempt whose rehearsal has succeeded. */
async function estimate(reader: Reader, wallet: Client, attempt: Attempt, at: Moment): Promise<bigint> {
  try {
    const gas = await reader.rehearse('eth_estimateGas', attempt, at).catch((error: unknown) => {
      // A page's node may pass only reads. The wallet's own can estimate.
      if (wallet === reader.client || !hasCode(error, 'node-error', 'unreachable')) throw error;
      return ask<Hex>(wallet, 'eth_estimateGas', [attempt]);
    });
    return BigInt(gas);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return (await roughGasOf(reader, attempt, at)) + (await l1GasOf(reader, attempt, at));
  }
}

/** Tries the transaction, so that a refusal costs no gas, and gives its gas limit. */
export async function gasFor(
  reader: Reader,
  wallet: Client,
  attempt: Attempt,
  at: Moment,
  cap?: GasCap,
): Promise<bigint> {
  await reader.rehearse('eth_call', attempt, at);
  const gas = await estimate(reader, wallet, attempt, at);
  if (cap && gas > cap.gas) {
    const execution = gas - (await l1GasOf(reader, attempt, at));
    const { besides } = cap;
    const chosen = besides
      ? (await estimate(reader, wallet, besides, at)) - (await l1GasOf(reader, besides, at))
      : 0n;
    if (execution - chosen > cap.gas) {
      const message = `The approval would take ${execution - chosen} gas to check, and the cap is ${cap.gas}.`;
      throw new RosterError('over-gas-cap', message);
    }
  }
  // A wallet could be cheap in the rehearsal and dear afterwards, so the margin is bounded too.
  return gas + (gas / 4n < MAX_MARGIN ? gas / 4n : MAX_MARGIN);
}
