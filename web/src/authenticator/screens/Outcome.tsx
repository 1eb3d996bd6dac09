/** After an approval: what really became of it. A site that accepts one has not yet carried it out. */

import { CircleCheck, Clock, TriangleAlert } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { messageOf } from '../../ui/format.ts';
import { fateOf, type Fate } from '../answer.ts';
import type { InspectedRequest } from '../check/inspect.ts';
import { Ending } from './Ending.tsx';
import type { Go } from './screen.ts';
import { usePoll } from './usePoll.ts';

const FAILURES: Partial<Record<Fate, string>> = {
  dropped:
    'The site says that it was cancelled or failed there, though it has your approval until that expires.',
  expired: 'The site did not use your approval in time.',
  elsewhere: 'Someone else approved it first.',
  unknown: 'The site does not say whether it used your approval, and this is not on chain. Look on the site.',
};

const isSettled = (fates: Fate[]): boolean => !fates.includes('waiting');
const isDone = (fate: Fate): boolean => fate === 'recorded' || fate === 'noted';

/** Each round stops at the first part that is still waiting, and settled parts are not asked about again. */
function follow({ parts, origin }: InspectedRequest, signer: string): () => Promise<Fate[]> {
  const fates = parts.map((): Fate => 'waiting');
  let sawExpiry = false;
  return async () => {
    for (const [index, part] of parts.entries()) {
      if (fates[index] !== 'waiting') continue;
      const fate = await fateOf(part, origin, signer);
      // A node that is behind may lack an approval from the last moment, so expiry must be seen twice.
      fates[index] = fate === 'expired' && !sawExpiry ? 'waiting' : fate;
      sawExpiry ||= fate === 'expired';
      if (fates[index] === 'waiting') break;
    }
    return [...fates];
  };
}

interface Props {
  request: InspectedRequest;
  signer: string;
  go: Go;
  /** Shown in place of the usual ending, once all is done. */
  children?: ComponentChildren;
}

export function Outcome({ request, signer, go, children }: Props): VNode {
  const ask = useMemo(() => follow(request, signer), [request, signer]);
  const { value: fates = ['waiting'], error } = usePoll(ask, isSettled);
  const done = fates.filter(isDone).length;
  const progress = done > 0 && <p>{`${done} of ${fates.length} parts went through.`}</p>;

  if (!isSettled(fates)) {
    return (
      <Ending icon={Clock} title="Waiting for the result" go={go}>
        {error ? (
          <p>The chain cannot be asked how it went. {messageOf(error)}</p>
        ) : (
          <p>You have approved. Keep the site’s page open until it has finished.</p>
        )}
        {progress}
      </Ending>
    );
  }
  const failure = fates.find((fate) => !isDone(fate));
  if (failure) {
    const title = failure === 'unknown' ? 'The result is not known' : 'Not carried out';
    return (
      <Ending icon={TriangleAlert} tone="caution" title={done > 0 ? 'Partly done' : title} go={go}>
        {progress}
        <p>{FAILURES[failure]}</p>
      </Ending>
    );
  }
  if (children) return <>{children}</>;
  return (
    <Ending icon={CircleCheck} tone="good" title="Approved" go={go}>
      <p>{fates.includes('recorded') ? 'It is recorded on chain.' : 'The site says that it is done.'}</p>
    </Ending>
  );
}
