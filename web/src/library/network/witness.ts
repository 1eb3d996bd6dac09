/**
 * A provider may ignore the override of a call's time without a word, and each request may reach
 * another node. So a view runs inside a few bytes of creation code that also return the time they saw.
 */

import { concat, hexToBigInt, numberToHex, size, slice, type Address, type Hex } from 'viem';

export interface Witnessed {
  time: bigint;
  succeeded: boolean;
  output: Hex;
}

export function witnessCode(to: Address, data: Hex): Hex {
  return concat([
    // The calldata is the end of this code: codecopy(0, codesize - length, length)
    '0x61',
    numberToHex(size(data), { size: 2 }),
    '0x808038035f39',
    // mstore(32, staticcall(gas, to, 0, length, 0, 0))
    '0x5f5f825f73',
    to,
    '0x5afa602052',
    // mstore(0, timestamp); returndatacopy(64, 0, returndatasize); return(0, 64 + returndatasize)
    '0x425f523d5f60403e3d6040015ff3',
    data,
  ]);
}

export function readWitness(answer: Hex): Witnessed | undefined {
  if (size(answer) < 64) return undefined;
  return {
    time: hexToBigInt(slice(answer, 0, 32)),
    succeeded: hexToBigInt(slice(answer, 32, 64)) === 1n,
    output: `0x${answer.slice(2 + 128)}`,
  };
}
