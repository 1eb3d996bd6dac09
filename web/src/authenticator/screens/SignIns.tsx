/** The browsers that can work as this device's keys now, each with a way to end that. */

import { LogOut } from 'lucide-preact';
import type { VNode } from 'preact';
import { shortHex } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { useAction, useLoad } from '../../ui/hooks.ts';
import { Identity } from '../../ui/Identity.tsx';
import { ErrorNotice, Fact, Foreign, Notice, Waiting } from '../../ui/parts.tsx';
import { abilities, placeOf, untilText } from '../explain/phrases.ts';
import { findSignIns, signOutLink, type SignIn } from '../sign-ins.ts';
import type { Go } from './screen.ts';
import { Sentence } from './Words.tsx';

function SignInCard({ signIn, go }: { signIn: SignIn; go: Go }): VNode {
  const { group, key, path, rights, expires, approvedFor } = signIn;
  const action = useAction();
  const end = (): void => action.run(async () => go({ name: 'link', link: await signOutLink(signIn) }));
  return (
    <li class="card sign-in stack tight">
      <dl class="facts">
        <Fact name="Group">
          <Foreign text={group.name} />
          <span class="small">{shortHex(group.address)}</span>
        </Fact>
        <Fact name="Site">
          {approvedFor ? <Foreign text={approvedFor} /> : 'This phone has no record of it'}
        </Fact>
        <Fact name="Its key">
          <Identity address={key} />
        </Fact>
        <Fact name="It can">
          <Sentence phrase={[`${abilities(rights)} `, ...placeOf(path)]} />
          <span class="small">{untilText(BigInt((expires?.getTime() ?? 0) / 1000))}</span>
        </Fact>
      </dl>
      <ErrorNotice error={action.error} />
      <Button icon={LogOut} busy={action.busy} aria-label={`End the sign-in ${shortHex(key)}`} onClick={end}>
        End the sign-in
      </Button>
    </li>
  );
}

export function SignIns({ go }: { go: Go }): VNode {
  const { value, error } = useLoad(findSignIns);
  const again = <Button onClick={() => go({ name: 'sign-ins' })}>Try again</Button>;
  return (
    <>
      <h1>Your sign-ins</h1>
      {!value && !error && <Waiting>Asking the chain…</Waiting>}
      <ErrorNotice error={error} />
      {!!error && again}
      {value && value.gaps.length > 0 && (
        <>
          <Notice tone="caution">Some may be missing. {value.gaps.join(' ')}</Notice>
          {again}
        </>
      )}
      {value && value.gaps.length + value.signIns.length === 0 && (
        <p class="muted">No browser is signed in as you, in the groups that this phone knows.</p>
      )}
      {value && value.signIns.length > 0 && (
        <ul class="stack">
          {value.signIns.map((signIn) => (
            <SignInCard key={signIn.group.address + signIn.key} signIn={signIn} go={go} />
          ))}
        </ul>
      )}
    </>
  );
}
