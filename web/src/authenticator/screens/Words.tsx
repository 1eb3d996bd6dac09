/** Shows an explanation's pieces, so that a stranger's text cannot pass for the authenticator's. */

import type { VNode } from 'preact';
import type { Address } from 'viem';
import { sameAddress } from '../../ui/format.ts';
import { Avatar } from '../../ui/Identity.tsx';
import { Badge, Foreign } from '../../ui/parts.tsx';
import type { Phrase } from '../explain/phrases.ts';
import { loadKeys } from '../keys/keyring.ts';

const MAX_NAME_LENGTH = 64;

/** In a box of its own, which no quotation mark can close and no stack of accents can leave. */
export function Quoted(piece: { name: string } | { path: string }): VNode {
  return (
    <span class="quoted">
      <Foreign text={'path' in piece ? piece.path : piece.name} />
    </span>
  );
}

export function Sentence({ phrase }: { phrase: Phrase }): VNode {
  return (
    <>
      {phrase.map((piece, index) => (typeof piece === 'string' ? piece : <Quoted key={index} {...piece} />))}
    </>
  );
}

/** The whole address is shown, since one with the same two ends is cheap to make. */
export function Accounts({
  accounts,
  names,
}: {
  accounts: readonly Address[];
  names: Record<string, string>;
}): VNode {
  // Whoever made a guest's invitation has its key too.
  const own = loadKeys().filter(({ guest }) => !guest);
  return (
    <ul class="accounts">
      {accounts.map((account, index) => {
        const name = names[account.toLowerCase()]?.slice(0, MAX_NAME_LENGTH);
        return (
          <li key={index}>
            <Avatar address={account} />
            <span class="grow">
              <code>{account}</code>{' '}
              {own.some((key) => sameAddress(key.address, account)) ? (
                <Badge tone="good">You</Badge>
              ) : (
                name && (
                  <span class="muted small site-name">
                    The site says this is <Quoted name={name} />
                  </span>
                )
              )}
            </span>
          </li>
        );
      })}
    </ul>
  );
}
