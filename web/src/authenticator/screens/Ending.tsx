/** Screens that only tell how things stand. */

import type { LucideIcon } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { Button } from '../../ui/forms.tsx';
import type { Tone } from '../../ui/parts.tsx';
import type { Go } from './screen.ts';

interface Props {
  icon: LucideIcon;
  tone?: Tone;
  title: string;
  children?: ComponentChildren;
}

export function Standing({ icon: Icon, tone = 'neutral', title, children }: Props): VNode {
  return (
    <div class="state" role={tone === 'bad' ? 'alert' : 'status'}>
      <span class={`emblem ${tone}`}>
        <Icon size={26} />
      </span>
      <h1>{title}</h1>
      {children}
    </div>
  );
}

/** The last screen of a link, whichever way it went. */
export function Ending({ go, children, ...standing }: Props & { go: Go }): VNode {
  return (
    <Standing {...standing}>
      {children}
      <Button onClick={() => go({ name: 'home' })}>Close</Button>
    </Standing>
  );
}
