/** Small pieces that both pages show. */

import {
  Check,
  CircleAlert,
  CircleCheck,
  Copy,
  Info,
  LoaderCircle,
  TriangleAlert,
  type LucideIcon,
} from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf, visible } from './format.ts';
import logo from './logo.svg';

export type Tone = 'neutral' | 'good' | 'caution' | 'bad';

export function Brand({ children }: { children?: ComponentChildren }): VNode {
  return (
    <span class="brand">
      <img src={logo} width={26} height={26} alt="" />
      <span>Roster {children}</span>
    </span>
  );
}

/** Text that somebody else wrote. It cannot reorder or hide what stands around it. */
export function Foreign({ text }: { text: string }): VNode {
  const segments = text.startsWith('/') ? text.split('/').map(visible) : visible(text).split('/');
  if (segments.length === 1) return <bdi dir="ltr">{segments}</bdi>;
  // Each stands apart, or a folder and its subfolder in Hebrew or Arabic would swap places.
  return (
    <bdi dir="ltr">
      {segments.flatMap((segment, index) => [index > 0 && '/', segment && <bdi dir="ltr">{segment}</bdi>])}
    </bdi>
  );
}

const NOTICE_ICONS = { neutral: Info, good: CircleCheck, caution: TriangleAlert, bad: CircleAlert };

export function Notice({
  tone,
  icon: Icon = NOTICE_ICONS[tone],
  children,
}: {
  tone: Tone;
  icon?: LucideIcon;
  children: ComponentChildren;
}): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon size={17} />
      <div class="grow">{children}</div>
    </div>
  );
}

export function ErrorNotice({ error }: { error: unknown }): VNode | null {
  return error ? <Notice tone="bad">{messageOf(error)}</Notice> : null;
}

export function Badge({ tone = 'neutral', children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Spinner({ size = 17 }: { size?: number }): VNode {
  return <LoaderCircle class="spinner" size={size} />;
}

export function Waiting({ children }: { children: ComponentChildren }): VNode {
  return (
    <div class="state muted" role="status">
      <Spinner size={26} />
      <p>{children}</p>
    </div>
  );
}

interface StateProps {
  icon: LucideIcon;
  tone?: Tone;
  title: string;
  children?: ComponentChildren;
}

/** Fills a view that has nothing else to show: it is empty, has failed or has ended. */
export function State({ icon: Icon, tone = 'neutral', title, children }: StateProps): VNode {
  return (
    <div class="state" role={tone === 'bad' ? 'alert' : 'status'}>
      <span class={`emblem ${tone}`}>
        <Icon size={26} />
      </span>
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Fact({ name, children }: { name: string; children: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

export function CopyButton({
  text,
  what,
  labelled,
}: {
  text: string;
  what: string;
  labelled?: boolean;
}): VNode {
  const [outcome, setOutcome] = useState<'Copied' | 'Could not copy'>();
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome('Copied');
    } catch {
      setOutcome('Could not copy');
    }
    setTimeout(() => setOutcome(undefined), 1500);
  };
  const Icon = outcome ? { Copied: Check, 'Could not copy': CircleAlert }[outcome] : Copy;
  const label = outcome ?? `Copy ${what}`;
  return (
    <button
      type="button"
      class={labelled ? 'button' : 'button quiet icon'}
      aria-label={label}
      title={label}
      onClick={() => void copy()}
    >
      <Icon size={16} />
      {labelled && label}
    </button>
  );
}

export function Copyable({ text, what }: { text: string; what: string }): VNode {
  return (
    <div class="copyable">
      <code class="grow">{text}</code>
      <CopyButton text={text} what={what} />
    </div>
  );
}

export function Countdown({ seconds }: { seconds: number }): VNode {
  return (
    <span class={seconds <= 30 ? 'countdown late' : 'countdown'} role="timer">
      {Math.floor(seconds / 60)}:{String(seconds % 60).padStart(2, '0')}
    </span>
  );
}
