/** Parses a link and checks it on chain; then shows what it asks, or why not. */

import { CloudOff, ShieldAlert } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback } from 'preact/hooks';
import { parseAnyLink } from '../../library/index.ts';
import { messageOf } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { useLoad } from '../../ui/hooks.ts';
import { Waiting } from '../../ui/parts.tsx';
import { inSiteWords } from '../answer.ts';
import { inspectBatch, inspectInvitation, inspectRequest } from '../check/inspect.ts';
import { inspectOffer } from '../check/join.ts';
import { Refusal } from '../check/trust.ts';
import { AcceptInvitation } from './AcceptInvitation.tsx';
import { Ending, Standing } from './Ending.tsx';
import { Join } from './Join.tsx';
import { Request } from './Request.tsx';
import type { Go } from './screen.ts';

async function open(text: string, go: Go): Promise<VNode> {
  let link;
  try {
    link = parseAnyLink(text);
  } catch (error) {
    throw new Refusal('This code cannot be read', messageOf(error));
  }
  const shared = { go, onKeyAdded: (): void => go({ name: 'link', link: text }) };
  switch (link.kind) {
    case 'approval':
      return <Request request={await inspectRequest(link.request)} {...shared} />;
    case 'batch':
      return <Request request={await inspectBatch(link.pointer)} {...shared} />;
    case 'join':
      return <Join inspected={await inspectOffer(link.offer)} {...shared} />;
    case 'invitation':
      return (
        <AcceptInvitation
          invitation={link.invitation}
          {...await inspectInvitation(link.invitation)}
          go={go}
        />
      );
  }
}

export function OpenLink({ link, go }: { link: string; go: Go }): VNode {
  const { value, error, retry } = useLoad(useCallback(() => open(link, go), [link, go]));
  if (value) return value;
  if (!error)
    return (
      <>
        <h1 class="visually-hidden">Checking the code</h1>
        <Waiting>Checking the code against the chain…</Waiting>
      </>
    );
  if (error instanceof Refusal) {
    return (
      <Ending icon={ShieldAlert} tone="bad" title={error.title} go={go}>
        <p>{messageOf(error)}</p>
      </Ending>
    );
  }
  return (
    <Standing icon={CloudOff} tone="bad" title="The code could not be checked">
      <p>{messageOf(inSiteWords(error))}</p>
      <Button onClick={retry}>Try again</Button>
    </Standing>
  );
}
