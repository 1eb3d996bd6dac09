/** One event of the history, as a sentence. */

import {
  Crown,
  Download,
  KeyRound,
  Trash2,
  Upload,
  UserMinus,
  UserPlus,
  type LucideIcon,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { zeroAddress, type Address } from 'viem';
import { NO_CONTENT, READ, WRITE } from '../../library/index.ts';
import { rightsText, sameAddress } from '../../ui/format.ts';
import { Identity } from '../../ui/Identity.tsx';
import { Foreign, type Tone } from '../../ui/parts.tsx';
import { useWorkspace } from '../context.ts';
import { VersionsDialog } from '../files/VersionsDialog.tsx';
import type { GroupEvent } from '../model.ts';
import { GrantText, OutsideBadge, PathName, When } from '../parts.tsx';

type Work = Extract<GroupEvent, { kind: 'work' }>;
type Told = [icon: LucideIcon, tone: Tone, sentence: VNode];

function deed({ operation, hash }: Work): [LucideIcon, Tone, string] {
  if (operation & WRITE) return hash === NO_CONTENT ? [Trash2, 'bad', 'deleted'] : [Upload, 'good', 'wrote'];
  return operation === READ
    ? [Download, 'neutral', 'read']
    : [KeyRound, 'neutral', `used ${rightsText(operation)} on`];
}

function tellWork(event: Work, openFile: () => void): Told {
  const [icon, tone, verb] = deed(event);
  const sentence = (
    <>
      <Identity address={event.actor} />
      {!sameAddress(event.actor, event.member) && (
        <>
          , guest of <Identity address={event.member} />,
        </>
      )}{' '}
      {verb}{' '}
      <button type="button" class="entry" onClick={openFile}>
        <Foreign text={event.path} />
      </button>{' '}
      {event.outside && <OutsideBadge />}
    </>
  );
  return [icon, tone, sentence];
}

function tellChange(event: Exclude<GroupEvent, Work>): Told {
  const who = <Identity address={event.account} />;
  switch (event.kind) {
    case 'memberAdded':
      return [UserPlus, 'neutral', <>{who} became a member</>];
    case 'memberRemoved':
      return [UserMinus, 'neutral', <>{who} is no longer a member</>];
    case 'delegated':
      return [
        UserPlus,
        'neutral',
        <>
          <Identity address={event.sponsor} /> invited {who} as a guest, with <GrantText grant={event} />
        </>,
      ];
    case 'delegationRevoked':
      return [UserMinus, 'neutral', <>{who} is no longer a guest</>];
    case 'rightsSet': {
      const holder = event.account === zeroAddress ? 'All members' : who;
      const change =
        event.rights === 0 ? (
          <>
            lost the grant on <PathName path={event.path} />
          </>
        ) : (
          <>
            got <GrantText grant={event} />
          </>
        );
      return [
        KeyRound,
        'neutral',
        <>
          {holder} {change}
        </>,
      ];
    }
    case 'ownerNominated':
      return [
        Crown,
        'caution',
        event.account === zeroAddress ? (
          <>The nomination of a new owner was withdrawn</>
        ) : (
          <>{who} was nominated as the next owner</>
        ),
      ];
    case 'ownerChanged':
      return [
        Crown,
        'caution',
        <>
          {who} {event.previousOwner === zeroAddress ? 'created the group' : 'became the owner'}
        </>,
      ];
  }
}

export function EventRow({ group, event }: { group: Address; event: GroupEvent }): VNode {
  const { show } = useWorkspace();
  const [Icon, tone, sentence] =
    event.kind === 'work'
      ? tellWork(event, () => show(<VersionsDialog group={group} path={event.path} />))
      : tellChange(event);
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
