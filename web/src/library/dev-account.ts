/** The dev chain's funded account, whose key is public. */

import type { Address } from 'viem';
import { invalid } from './errors.ts';

const DEV_ACCOUNT = '0x3f1eae7d46d88f08fc2f8ed27fcb2ab183eb2d0e';
const DEV_CHAIN_ID = 412346;

export function refuseDevAccount(account: Address, chainId: number): void {
  if (account.toLowerCase() === DEV_ACCOUNT && chainId !== DEV_CHAIN_ID) {
    throw invalid(`The dev account's key is public, so it is refused on chain ${chainId}.`);
  }
}
