/** Signing this browser in and out, and asking to see the group's names. */

import { Eye } from 'lucide-preact';
import type { VNode } from 'preact';
import { generatePrivateKey, privateKeyToAddress } from 'viem/accounts';
import { encodeCall, READ, WRITE } from '../../library/index.ts';
import { dateText } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Fact } from '../../ui/parts.tsx';
import { now } from '../api.ts';
import { useScope, type Scope } from '../context.ts';
import { submit } from '../tasks/submit.ts';
import { announce } from '../tasks/useTasks.ts';
import { forgetKeys, storedKeys, storeKey, storePass, storeUnsent } from './keys.ts';

const DAY = 86_400;
/** The chain's clock may be behind the server's. */
const MARGIN_SECONDS = 60;

export function signInSeconds(limit: number): number {
  return Math.min(DAY, Math.max(limit - MARGIN_SECONDS, Math.ceil(limit / 2)));
}

export function signIn(scope: Scope): Promise<boolean> {
  const { address, signInLimit } = scope.group;
  return scope.start({
    title: 'Sign in',
    noun: 'sign-in',
    async run(run) {
      const asked = storedKeys(address).find(({ kind }) => kind === 'asked');
      const privateKey = asked?.privateKey ?? generatePrivateKey();
      storeKey(address, { privateKey, kind: 'asked' });
      const expiresAt = now() + signInSeconds(signInLimit);
      const key = privateKeyToAddress(privateKey);
      const data = encodeCall({
        method: 'signIn',
        key,
        resource: '/',
        rights: READ | WRITE,
        expiresAt: BigInt(expiresAt),
      });
      const facts = (
        <>
          <Fact name="Allows">
            Reading and writing as you
            <span class="small">Where you may, with no more scans. Never administration.</span>
          </Fact>
          <Fact name="Until">{dateText(expiresAt)}</Fact>
          <Fact name="Its key">
            <Identity address={key} />
          </Fact>
        </>
      );
      const { signer } = await submit(run, scope, {
        items: [{ op: { op: 'call', data } }],
        facts,
        unnamed: true,
      });
      // Any member who saw the code could have answered first, so say who did.
      void announce(scope, { title: 'Signed in', signer });
      return undefined;
    },
  });
}

/** The key leaves this browser at once, whether or not the chain can be told. */
export function signOut(scope: Scope): void {
  const key = scope.me.signIn;
  forgetKeys(scope.group.address, ({ kind }) => !key || kind !== 'guest');
  storeUnsent(scope.group.address, undefined);
  storePass(scope.group.address, undefined);
  scope.refresh();
  if (!key) return;
  const data = encodeCall({ method: 'revokeDelegation', temporary: key.signer.address });
  void scope.start({
    title: 'Sign out',
    noun: 'sign-out',
    afterFailure: 'This browser has forgotten its key. Your phone can end the sign-in on chain too.',
    async run(run) {
      await submit(run, scope, { items: [{ op: { op: 'call', data } }], key });
      return { title: 'Signed out' };
    },
  });
}

export function showNames(scope: Scope): Promise<boolean> {
  return scope.start({
    title: 'Show names',
    noun: 'request',
    async run(run) {
      const facts = (
        <Fact name="Allows">
          Seeing the group’s names
          <span class="small">For a week, in this browser. It opens no file.</span>
        </Fact>
      );
      await submit(run, scope, { items: [{ op: { op: 'identify' } }], facts });
      return undefined;
    },
  });
}

export function ShowNames(): VNode | null {
  const scope = useScope();
  if (scope.me.known.people) return null;
  return (
    <Button icon={Eye} onClick={() => void showNames(scope)}>
      Show names
    </Button>
  );
}
