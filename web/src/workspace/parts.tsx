/** Pieces that the workspace's views have in common. */

import { CloudOff, Search, X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { agoText, dateText, messageOf, rightsText, sameAddress } from '../ui/format.ts';
import { Button, Form, IconButton } from '../ui/forms.tsx';
import { useAction, type Loaded } from '../ui/hooks.ts';
import { Identity } from '../ui/Identity.tsx';
import { Badge, ErrorNotice, Foreign, Notice, State, Waiting } from '../ui/parts.tsx';
import { useWorkspace } from './context.ts';
import type { Grant, Version } from './model.ts';

export function Dialog({
  title,
  wide,
  children,
}: {
  title: ComponentChildren;
  wide?: boolean;
  children: ComponentChildren;
}): VNode {
  const { show } = useWorkspace();
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>('input, textarea')?.focus();
    // Closing before removal is what gives the focus back to the button that opened it.
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={element} class={wide ? 'wide' : undefined} aria-labelledby={id} onCancel={() => show()}>
      <header class="row">
        <h2 id={id} class="grow">
          {title}
        </h2>
        <IconButton icon={X} label="Close" onClick={() => show()} />
      </header>
      <div class="stack">{children}</div>
    </dialog>
  );
}

interface FormDialogProps {
  title: string;
  submit: string;
  danger?: boolean;
  /** May return the dialog to show next. */
  onSubmit: (fields: FormData) => Promise<VNode | void> | void;
  children: ComponentChildren;
}

export function FormDialog({ title, submit, danger, onSubmit, children }: FormDialogProps): VNode {
  const { show } = useWorkspace();
  const action = useAction();
  const onShow = useRef(true);
  useLayoutEffect(() => () => void (onShow.current = false), []);
  const finish = async (fields: FormData): Promise<void> => {
    const next = await onSubmit(fields);
    // A transaction can outlast its dialog, and must not then close another one.
    if (next || onShow.current) show(next ?? undefined);
  };
  return (
    <Dialog title={title}>
      <Form action={action} onSubmit={finish}>
        {children}
        <ErrorNotice error={action.error} />
        <div class="row actions">
          <Button onClick={() => show()}>Cancel</Button>
          <Button type="submit" look={danger ? 'danger' : 'primary'} busy={action.busy}>
            {submit}
          </Button>
        </div>
      </Form>
    </Dialog>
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

/** Who did a piece of work; for a guest, also whose guest. */
export function Author({ actor, member }: Pick<Version, 'actor' | 'member'>): VNode {
  return (
    <span class="author">
      <Identity address={actor} />{' '}
      {!sameAddress(actor, member) && (
        <span title={`Guest of ${member}`}>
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
