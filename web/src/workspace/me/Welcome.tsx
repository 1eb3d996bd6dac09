/** Tells a guest what was shared, and anyone else who is not signed in how to be. */

import { LogIn } from 'lucide-preact';
import type { VNode } from 'preact';
import { dateText, rightsText, sameAddress } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Notice } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import type { Standing } from '../model.ts';
import { PathName } from '../parts.tsx';
import { href } from '../route.ts';
import { signIn, signOut } from './signing-in.tsx';

function Shared({ standing: { member, delegation } }: { standing: Standing }): VNode | null {
  const { group } = useScope();
  if (!member || !delegation) return null;
  const { path, rights, expiresAt } = delegation;
  return (
    <p>
      <Identity address={member} /> shared{' '}
      <a href={href(group.address, 'files', path)}>
        <PathName path={path} />
      </a>{' '}
      with you, to {rightsText(rights)}
      {expiresAt !== 0 && ` until ${dateText(expiresAt)}`}.
    </p>
  );
}

export function Welcome(): VNode | null {
  const scope = useScope();
  const { config, group, me } = scope;
  if (me.invitations.length > 0) {
    return (
      <Notice tone="good">
        {me.invitations.map((standing) => (
          <Shared key={standing.account} standing={standing} />
        ))}
      </Notice>
    );
  }
  if (me.isGuest) {
    return (
      <Notice tone="caution">
        <div class="row wrap">
          <span class="grow">Your invitation has ended. Ask whoever sent it for a new one.</span>
          <Button onClick={() => signOut(scope)}>Forget it</Button>
        </div>
      </Notice>
    );
  }
  if (me.signIn) return null;
  const sample = sameAddress(config.sample?.group, group.address) && (
    <>
      Try this sample group: {group.signInLimit > 0 ? 'sign in' : 'upload any file'} and choose{' '}
      <strong>Approve in this browser</strong>. You need no wallet and no phone.
    </>
  );
  if (group.signInLimit === 0) return sample ? <Notice tone="good">{sample}</Notice> : null;
  return (
    <Notice tone={me.known.ended ? 'caution' : 'good'} icon={LogIn}>
      <div class="row wrap">
        <span class="grow">
          {me.known.ended && 'Your sign-in has ended. '}
          {sample || 'Sign in once, and files take no more approvals in this browser.'}
        </span>
        <Button look="primary" onClick={() => void signIn(scope)}>
          Sign in
        </Button>
      </div>
    </Notice>
  );
}
