/** What a request asks, where from and for how long. */

import type { VNode } from 'preact';
import { isWebOrigin, NO_CONTENT } from '../../library/index.ts';
import { shortHex } from '../../ui/format.ts';
import { Countdown, Fact, Foreign } from '../../ui/parts.tsx';
import type { InspectedRequest } from '../inspect.ts';
import { describe } from '../wording.ts';

type Props = Pick<InspectedRequest, 'session' | 'chainName'> & { secondsLeft: number };

export function RequestFacts({ session: { group, request }, chainName, secondsLeft }: Props): VNode {
  const { resource, contentHash, origin } = request.session;
  const { title, effect, icon: Icon, tone } = describe(request.session);
  return (
    <>
      <div class="headline">
        <span class={`emblem ${tone}`}>
          <Icon size={26} />
        </span>
        <div>
          <h1>{title}?</h1>
          <p class="muted small">{effect}</p>
        </div>
      </div>
      <dl class="card facts">
        <Fact name="File">
          <Foreign text={resource} />
          {contentHash !== NO_CONTENT && <span class="small">Fingerprint {shortHex(contentHash)}</span>}
        </Fact>
        <Fact name="Group">
          <Foreign text={group.name} />
          <span class="small">
            {shortHex(group.address)} on {chainName}
          </span>
        </Fact>
        <Fact name="Asked by">
          {origin === '' ? 'No name given' : <Foreign text={origin} />}
          {!isWebOrigin(origin) && (
            <span class="small">Only a label, which anyone can write. Nothing is sent there.</span>
          )}
        </Fact>
        <Fact name="Time left">
          <Countdown seconds={secondsLeft} />
        </Fact>
      </dl>
    </>
  );
}
