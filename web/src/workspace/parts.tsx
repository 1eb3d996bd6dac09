/** Pieces that the workspace's views have in common. */

import { CloudOff, Search } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { agoText, dateText, messageOf, rightsText, sameAddress, visible } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import type { Loaded } from '../ui/hooks.ts';
import { Identity, Nicknames } from '../ui/Identity.tsx';
import { Badge, Foreign, Notice, State, Waiting } from '../ui/parts.tsx';
import type { Grant, Version } from './model.ts';

/** A phone or a tablet, which cannot scan its own screen. */
export function isHandheld(): boolean {
  return matchMedia('(pointer: coarse) and (hover: none)').matches;
}

function takeFocus(element: HTMLElement | null): void {
  // A dialog that opens with this button moves the focus itself, a moment later.
  if (element) queueMicrotask(() => element.focus());
}

/** Takes the focus, since the control that had it went with the previous step. */
export function FocusedButton({
  onClick,
  children,
}: {
  onClick: () => void;
  children: ComponentChildren;
}): VNode {
  return (
    <button ref={takeFocus} type="button" class="button" onClick={onClick}>
      {children}
    </button>
  );
}

const SHORT_LIST_ROWS = 200;

/** Names of files, each with a remark. */
export function ShortList({
  label,
  rows,
}: {
  label: string;
  rows: [string, ComponentChildren][];
}): VNode | null {
  if (rows.length === 0) return null;
  return (
    <ul class="short-list small" aria-label={label} tabIndex={0}>
      {rows.slice(0, SHORT_LIST_ROWS).map(([name, remark], index) => (
        <li key={index} class="two-lines">
          <strong>
            <Foreign text={name} />
          </strong>
          <span class="muted">{remark}</span>
        </li>
      ))}
      {rows.length > SHORT_LIST_ROWS && (
        <li>and {(rows.length - SHORT_LIST_ROWS).toLocaleString('en')} more</li>
      )}
    </ul>
  );
}

/** Shows the value once it is there, and until then that it is on its way or has failed. */
export function WhenLoaded<T>({
  from,
  what,
  children,
}: {
  from: Loaded<T>;
  what: string;
  children: (value: NonNullable<T>) => ComponentChildren;
}): VNode {
  if (from.value !== undefined && from.value !== null) {
    return (
      <>
        {!!from.error && (
          <Notice tone="bad">
            This may be out of date. {messageOf(from.error)}{' '}
            <button type="button" class="entry" onClick={from.retry}>
              <u>Try again</u>
            </button>
          </Notice>
        )}
        {children(from.value)}
      </>
    );
  }
  if (!from.error) return <Waiting>Loading {what}…</Waiting>;
  return (
    <State icon={CloudOff} tone="bad" title={`Could not load ${what}`}>
      <p>{messageOf(from.error)}</p>
      <Button onClick={from.retry}>Try again</Button>
    </State>
  );
}

export function ViewHeader({
  title,
  about,
  children,
}: {
  title: string;
  about: ComponentChildren;
  children?: ComponentChildren;
}): VNode {
  return (
    <header class="view-header">
      <div class="stack tight">
        <h1>{title}</h1>
        <div class="muted">{about}</div>
      </div>
      <div class="row wrap">{children}</div>
    </header>
  );
}

export function SearchBox({
  label,
  value,
  onInput,
}: {
  label: string;
  value: string;
  onInput: (text: string) => void;
}): VNode {
  return (
    <div class="search">
      <Search size={16} />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onInput={(event) => onInput(event.currentTarget.value)}
      />
    </div>
  );
}

const PAGE_SIZE = 100;

/** Draws a long list a page at a time, which keeps it quick however long it is. */
export function Paged<T>({
  items,
  children,
}: {
  items: readonly T[];
  children: (page: T[]) => ComponentChildren;
}): VNode {
  const [wanted, setWanted] = useState(0);
  const last = Math.max(0, Math.ceil(items.length / PAGE_SIZE) - 1);
  const page = Math.min(wanted, last);
  const start = page * PAGE_SIZE;
  const turn = (to: number): void => {
    setWanted(to);
    scrollTo(0, 0);
  };
  return (
    <>
      {children(items.slice(start, start + PAGE_SIZE))}
      {last > 0 && (
        <nav class="row pager" aria-label="Pages">
          <span class="grow muted small" role="status">
            {(start + 1).toLocaleString('en')}–
            {Math.min(start + PAGE_SIZE, items.length).toLocaleString('en')} of{' '}
            {items.length.toLocaleString('en')}
          </span>
          <Button disabled={page === 0} onClick={() => turn(page - 1)}>
            Previous
          </Button>
          <Button disabled={page === last} onClick={() => turn(page + 1)}>
            Next
          </Button>
        </nav>
      )}
    </>
  );
}

export function When({ time }: { time: number }): VNode {
  return <time title={dateText(time)}>{agoText(time)}</time>;
}

/** Who did a piece of work. A signed-in browser is its member; a guest is marked, with whose guest. */
export function Author({ actor, member, signedIn }: Pick<Version, 'actor' | 'member' | 'signedIn'>): VNode {
  const sponsor = useContext(Nicknames)[member.toLowerCase()] ?? member;
  const guest = !signedIn && !sameAddress(actor, member);
  return (
    <span class="author">
      <Identity address={guest ? actor : member} />{' '}
      {guest && (
        <span title={`Guest of ${visible(sponsor)}`}>
          <Badge>Guest</Badge>
        </span>
      )}
    </span>
  );
}

export function OutsideBadge(): VNode {
  return (
    <span title="Recorded on chain by something other than this workspace">
      <Badge tone="caution">Recorded elsewhere</Badge>
    </span>
  );
}

export function PathName({ path }: { path: string }): VNode {
  return <strong class="path">{path === '/' ? 'everything' : <Foreign text={path} />}</strong>;
}

export function GrantText({ grant }: { grant: Grant }): VNode {
  return (
    <span>
      {rightsText(grant.rights)} on <PathName path={grant.path} />
      {grant.expiresAt !== 0 && <span class="muted"> until {dateText(grant.expiresAt)}</span>}
    </span>
  );
}

/** Why a version 1 group lacks something. */
export function OldGroupNotice({ lacks }: { lacks: string }): VNode {
  return (
    <Notice tone="neutral">
      This group runs on version 1 of the contracts, which has no {lacks}. Its owner can move it to a new
      group with <code>roster export</code> and <code>roster import</code>, as “Operations” in the manual
      describes.
    </Notice>
  );
}
