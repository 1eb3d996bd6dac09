/** An account, so that people can tell it from others at a glance. */

import { createContext, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { getAddress } from 'viem';
import { shortHex } from './format.ts';
import { Foreign } from './parts.tsx';

/** What accounts are called, by address in lower case. The chain knows no names. */
export const Nicknames = createContext<Record<string, string>>({});

/** The accounts whose name someone else has too. They are shown with their address, so that nobody passes for another. */
export const Namesakes = createContext<ReadonlySet<string>>(new Set());

export function Avatar({ address, large }: { address: string; large?: boolean }): VNode {
  const [one, other, angle] = [2, 20, 38].map((start) => parseInt(address.slice(start, start + 4), 16) % 360);
  const background = `linear-gradient(${angle}deg, hsl(${one} 62% 68%) 50%, hsl(${other} 55% 40%) 50%)`;
  return <span class={large ? 'avatar large' : 'avatar'} style={{ background }} />;
}

export function Identity({ address }: { address: string }): VNode {
  const nickname = useContext(Nicknames)[address.toLowerCase()];
  const shared = useContext(Namesakes).has(address.toLowerCase());
  return (
    <span class="identity" title={getAddress(address)}>
      <Avatar address={address} />
      {nickname ? <Foreign text={nickname} /> : shortHex(address)}
      {shared && <span class="muted small">{shortHex(address)}</span>}
    </span>
  );
}
