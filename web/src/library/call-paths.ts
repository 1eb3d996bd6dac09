/** The paths on which a group keeps the right to call other contracts. */

import {
  getAddress,
  parseAbiItem,
  toFunctionSelector,
  toFunctionSignature,
  type AbiFunction,
  type Address,
  type Hex,
} from 'viem';
import { checkedAddress } from './address.ts';
import { invalid } from './errors.ts';
import { quoted } from './text.ts';

/** A signature such as `transfer(address,uint256)`, a selector, or a function from an ABI. */
export type ContractFunction = string | AbiFunction;

/** These hash to a selector that no call has. */
const NEVER_CALLED = /^(constructor|fallback|receive|undefined)\(|\[0/;

function declarationOf(typed: string): string {
  const line = typed.replace(/\s+/g, ' ').trim();
  return `function ${line.replace(/^(?:function )?([\w$]+) ?/, '$1')}`;
}

export function selectorOf(fn: ContractFunction): Hex {
  if (typeof fn === 'string' && /^0x[\da-f]{8}$/i.test(fn)) return fn.toLowerCase() as Hex;
  try {
    // Parsing spells `uint` out and refuses a mistyped type, either of which would hash to another selector.
    const item = typeof fn === 'string' ? parseAbiItem(declarationOf(fn)) : fn;
    if (item.type === 'function' && !NEVER_CALLED.test(toFunctionSignature(item)))
      return toFunctionSelector(item);
  } catch {
    // Reported below.
  }
  throw invalid(
    `Write a function with its types, such as "mint(address,uint256)", and not ${quoted(typeof fn === 'string' ? fn : JSON.stringify(fn))}.`,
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
