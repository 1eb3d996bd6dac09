/** The paths on which a group keeps the right to call other contracts. */

import { getAddress, parseAbiItem, toFunctionSelector, type AbiFunction, type Address, type Hex } from 'viem';
import { invalid } from './errors.ts';
import { checkedAddress } from './vocabulary.ts';

/** A signature such as `transfer(address,uint256)`, a selector, or a function from an ABI. */
export type ContractFunction = string | AbiFunction;

export function selectorOf(fn: ContractFunction): Hex {
  if (typeof fn === 'string' && /^0x[\da-f]{8}$/i.test(fn)) return fn.toLowerCase() as Hex;
  try {
    // Parsing spells `uint` out and refuses a mistyped type, either of which would hash to another selector.
    const item =
      typeof fn === 'string' ? parseAbiItem(`function ${fn.trim().replace(/^function\s+/, '')}`) : fn;
    if (item.type === 'function') return toFunctionSelector(item);
  } catch {
    // Reported below.
  }
  throw invalid(
    `${JSON.stringify(fn)} is not a function. Write it with its types, such as "mint(address,uint256)".`,
  );
}

/** The path of one function of `contract`, or of all of them. */
export function callPath(contract: Address, fn?: ContractFunction): string {
  const path = `/calls/${checkedAddress(contract).toLowerCase()}`;
  return fn === undefined ? path : `${path}/${selectorOf(fn)}`;
}

/** What the `CALL` right on `path` opens: no `contract` is every contract. `undefined` if it opens nothing. */
export function parseCallPath(path: string): { contract?: Address; selector?: Hex } | undefined {
  if (path === '/' || path === '/calls') return {};
  const [, contract, selector] = /^\/calls\/(0x[\da-f]{40})(?:\/(0x[\da-f]{8}))?$/.exec(path) ?? [];
  if (!contract) return undefined;
  return { contract: getAddress(contract), ...(selector && { selector: selector as Hex }) };
}
