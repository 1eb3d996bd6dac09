/** The last screen of a link, whichever way it went. */

import type { ComponentProps, VNode } from 'preact';
import { Button } from '../../ui/forms.tsx';
import { State } from '../../ui/parts.tsx';
import type { Go } from './screen.ts';

export function Ending({ go, children, ...state }: ComponentProps<typeof State> & { go: Go }): VNode {
  return (
    <State {...state}>
      {children}
      <Button onClick={() => go({ name: 'home' })}>Close</Button>
    </State>
  );
}
