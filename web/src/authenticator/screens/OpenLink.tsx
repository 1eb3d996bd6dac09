/** Parses a link and checks it on chain; then shows the request or the invitation, or why not. */

import { CloudOff, ShieldAlert } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback } from 'preact/hooks';
import { parseLink } from '../../library/index.ts';
import { messageOf } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { useLoad } from '../../ui/hooks.ts';
import { State, Waiting } from '../../ui/parts.tsx';
import { inspectInvitation, inspectRequest, Refusal } from '../inspect.ts';
import { AcceptInvitation } from './AcceptInvitation.tsx';
import { Ending } from './Ending.tsx';
import { Request } from './Request.tsx';
import type { Go } from './screen.ts';

async function open(text: string, go: Go): Promise<VNode> {
  let link;
  try {
    link = parseLink(text);
  } catch (error) {
    throw new Refusal('This code cannot be read', messageOf(error));
  }
  if (link.kind === 'invitation') {
    return (
      <AcceptInvitation invitation={link.invitation} {...await inspectInvitation(link.invitation)} go={go} />
    );
  }
  const reopen = (): void => go({ name: 'link', link: text });
  return <Request {...await inspectRequest(link.request)} go={go} onKeyAdded={reopen} />;
}

export function OpenLink({ link, go }: { link: string; go: Go }): VNode {
  const { value, error, retry } = useLoad(useCallback(() => open(link, go), [link, go]));
  if (value) return value;
  if (!error) return <Waiting>Checking the code against the chain…</Waiting>;
  if (error instanceof Refusal) {
    return (
      <Ending icon={ShieldAlert} tone="bad" title={error.title} go={go}>
        <p>{messageOf(error)}</p>
      </Ending>
    );
  }
  return (
    <State icon={CloudOff} tone="bad" title="The code could not be checked">
      <p>{messageOf(error)}</p>
      <Button onClick={retry}>Try again</Button>
    </State>
  );
}
