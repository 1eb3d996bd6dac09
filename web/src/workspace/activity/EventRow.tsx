/** One event of the history, as a sentence. */

import { Download, FolderInput, KeyRound, Trash2, Upload } from 'lucide-preact';
import type { VNode } from 'preact';
import { NO_CONTENT, READ, WRITE } from '../../library/index.ts';
import { rightsText, sameAddress } from '../../ui/format.ts';
import { Identity } from '../../ui/Identity.tsx';
import { Foreign } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { FileDialog } from '../files/FileDialog.tsx';
import type { GroupEvent } from '../model.ts';
import { OutsideBadge, When } from '../parts.tsx';
import { tellChange, type Today, type Told } from './changes.tsx';

type Work = Extract<GroupEvent, { kind: 'work' | 'moved' }>;

function deed(event: Work): Told {
  if (event.kind === 'moved')
    return [
      FolderInput,
      'neutral',
      <>
        moved <Foreign text={event.from} /> to
      </>,
    ];
  const { operation, hash } = event;
  if (operation & WRITE) return hash === NO_CONTENT ? [Trash2, 'bad', 'deleted'] : [Upload, 'good', 'wrote'];
  return operation === READ
    ? [Download, 'neutral', 'read']
    : [KeyRound, 'neutral', `used ${rightsText(operation)} on`];
}

function tellWork(event: Work, openFile: () => void): Told {
  const { actor, member, signedIn } = event;
  const [icon, tone, verb] = deed(event);
  const sentence = (
    <>
      <Identity address={signedIn ? member : actor} />
      {!signedIn && !sameAddress(actor, member) && (
        <>
          , guest of <Identity address={member} />,
        </>
      )}{' '}
      {verb}{' '}
      <button type="button" class="entry" onClick={openFile}>
        <Foreign text={event.path} />
      </button>{' '}
      {signedIn && <span class="muted small">· signed in</span>}{' '}
      {event.kind === 'work' && event.outside && <OutsideBadge />}
    </>
  );
  return [icon, tone, sentence];
}

export function EventRow({ event, today }: { event: GroupEvent; today: Today }): VNode {
  const { show } = useScope();
  const [Icon, tone, sentence] =
    event.kind === 'work' || event.kind === 'moved'
      ? tellWork(event, () => show(<FileDialog path={event.path} />))
      : tellChange(event, today);
  return (
    <li class="event">
      <span class={`emblem ${tone}`}>
        <Icon size={15} />
      </span>
      <p>{sentence}</p>
      <span class="muted small nowrap" title={`Transaction ${event.transaction}`}>
        <When time={event.time} />
      </span>
    </li>
  );
}
