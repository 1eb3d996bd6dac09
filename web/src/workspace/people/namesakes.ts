/** Anyone can choose any name, so the page must notice when two people have the same. */

import type { Address } from 'viem';

export type Names = Record<string, string>;

export function folded(name: string): string {
  return name.trim().normalize('NFKC').toLowerCase();
}

/** The accounts whose name another person has too. A `replaced` key and its successor are one person. */
export function namesakes(names: Names, replaced: Record<string, Address> = {}): Set<string> {
  const successors = new Map(
    Object.entries(replaced).map(([old, next]) => [old.toLowerCase(), next.toLowerCase()]),
  );
  const personOf = (account: string): string => {
    const keys = new Set([account]);
    for (const key of keys) keys.add(successors.get(key) ?? key);
    return [...keys].at(-1) ?? account;
  };
  const bearers = new Map<string, Set<string>>();
  for (const [account, name] of Object.entries(names))
    bearers.set(folded(name), (bearers.get(folded(name)) ?? new Set<string>()).add(personOf(account)));
  return new Set(
    Object.keys(names).filter((account) => bearers.get(folded(names[account] ?? ''))?.size !== 1),
  );
}
