/** What a request asks, where from and for how long. */

import type { VNode } from 'preact';
import { isWebOrigin, NO_CONTENT, type Group } from '../../library/index.ts';
import { shortHex } from '../../ui/format.ts';
import { Countdown, Fact, Foreign } from '../../ui/parts.tsx';
import type { InspectedRequest } from '../check/inspect.ts';
import type { TrustedChain } from '../config.ts';
import type { Headline } from '../explain/explanation.ts';
import { loadPlaces } from '../places.ts';
import { ChangeList, FileList } from './RequestLists.tsx';

export function Heading({ title, effect, icon: Icon, tone }: Headline): VNode {
  return (
    <div class="headline">
      <span class={`emblem ${tone}`}>
        <Icon size={26} />
      </span>
      <div>
        <h1>{title}?</h1>
        <p class="muted small">{effect}</p>
      </div>
    </div>
  );
}

export function Whereabouts({
  group,
  chain,
  origin,
}: {
  group: Group;
  chain: TrustedChain;
  origin: string;
}): VNode {
  const known = chain.workspaces.includes(origin) || loadPlaces().some((place) => place.origin === origin);
  return (
    <>
      <Fact name="Group">
        <Foreign text={group.name} />
        <span class="small">
          {shortHex(group.address)} on {chain.name}
        </span>
      </Fact>
      <Fact name="Asked by">
        {origin === '' ? 'No name given' : <Foreign text={origin} />}
        {isWebOrigin(origin) ? (
          !known && <span class="small">New to this phone. Is it spelt as you expect?</span>
        ) : (
          <span class="small">Only a label, which anyone can write. Nothing is sent there.</span>
        )}
      </Fact>
    </>
  );
}

export function RequestFacts({
  request,
  secondsLeft,
}: {
  request: InspectedRequest;
  secondsLeft: number;
}): VNode {
  const { explanation, parts, names } = request;
  const { administers, changes, files } = explanation;
  const alone = files.length === 1 && changes.every(({ kind }) => kind === 'detail');
  const [entry, ...others] = files.flatMap(({ entries }) => entries);
  const file = alone && others.length === 0 ? entry : undefined;
  return (
    <>
      {administers ? (
        <div class="administration">
          <p class="banner">Administration</p>
          <Heading {...explanation} />
        </div>
      ) : (
        <Heading {...explanation} />
      )}
      <dl class="card facts">
        {file && (
          <Fact name="File">
            <Foreign text={file.path} />
            {file.hash !== NO_CONTENT && <span class="small">Fingerprint {shortHex(file.hash)}</span>}
          </Fact>
        )}
        {file?.movedTo && (
          <Fact name="Moves to">
            <Foreign text={file.movedTo} />
          </Fact>
        )}
        <Whereabouts {...request} />
        <Fact name="Time left">
          <Countdown seconds={secondsLeft} />
        </Fact>
      </dl>
      {changes.length > 0 && <ChangeList changes={changes} names={names} />}
      {!file && files.map((section, index) => <FileList key={index} section={section} alone={alone} />)}
      {parts.length > 1 && (
        <p class="muted small">
          This takes {parts.length} transactions. One may go through without the others.
        </p>
      )}
    </>
  );
}
