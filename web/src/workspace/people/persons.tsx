/** People as they are entered in forms: by name where one is known, and otherwise by address. */

import type { VNode } from 'preact';
import { useContext, useId } from 'preact/hooks';
import { getAddress, type Address } from 'viem';
import { checkedAddress } from '../../library/index.ts';
import { shortHex, visible } from '../../ui/format.ts';
import { Input } from '../../ui/forms.tsx';
import { Nicknames } from '../../ui/Identity.tsx';
import { folded, namesakes, type Names } from './namesakes.ts';

const MAX_NAME_BYTES = 64;

export function parseAddress(text: string, chainId?: number): Address {
  return getAddress(checkedAddress(text, chainId));
}

/** A pasted list: separated by lines, spaces, commas or semicolons, and perhaps quoted. */
export function parseAddresses(text: string, chainId?: number): Address[] {
  const words = text.split(/[\s,;"']+/).filter(Boolean);
  if (words.length === 0) throw new Error('Enter at least one address.');
  return [...new Set(words.map((word) => parseAddress(word, chainId)))];
}

/** A person's or a team's name, as it is kept. */
export function parseName(text: string): string {
  const name = text.trim().normalize('NFC');
  if (new TextEncoder().encode(name).length > MAX_NAME_BYTES)
    throw new Error(`A name takes at most ${MAX_NAME_BYTES} bytes.`);
  return name;
}

/** Gives an account's name as plain text, with the address too where the name alone would not tell. */
export function labeller(names: Names): (account: string) => string {
  const shared = namesakes(names);
  return (account) => {
    const name = names[account.toLowerCase()];
    if (!name) return shortHex(account);
    return !shared.has(account.toLowerCase()) ? visible(name) : `${visible(name)} (${shortHex(account)})`;
  };
}

/** `replaced` keys are left out, since each is the same person as its successor. */
export function useNames(replaced: Record<string, Address> = {}): Names {
  const lost = new Set(Object.keys(replaced).map((account) => account.toLowerCase()));
  return Object.fromEntries(Object.entries(useContext(Nicknames)).filter(([account]) => !lost.has(account)));
}

export function parsePerson(text: string, names: Names): Address {
  // An address is never looked up as a name, or someone could call themselves by another's.
  if (/^(\w+:)?0x/i.test(text.trim())) return parseAddress(text);
  const label = labeller(names);
  const matches = Object.keys(names).filter((account) =>
    [label(account), names[account] ?? ''].map(folded).includes(folded(text)),
  );
  const [only] = matches;
  if (only && matches.length === 1) return getAddress(only);
  throw new Error(
    only
      ? `Several people are called “${text}”. Choose one from the list.`
      : `Nobody here is called “${text}”. Enter a name from the list, or an address.`,
  );
}

export function PersonInput({
  names,
  ...input
}: {
  label: string;
  name: string;
  names: Names;
  required?: boolean;
}): VNode {
  const id = useId();
  const options = Object.keys(names).map(labeller(names)).sort();
  return (
    <>
      <Input {...input} list={id} placeholder={options.length > 0 ? 'Name or 0x…' : '0x…'} />
      <datalist id={id}>
        {options.map((option) => (
          <option key={option} value={option} />
        ))}
      </datalist>
    </>
  );
}
