import { FileQuestion } from 'lucide-preact';
import type { VNode } from 'preact';
import { State } from '../../ui/parts.tsx';

export function Unreadable({ as }: { as: string }): VNode {
  return (
    <State icon={FileQuestion} title="No preview">
      <p>This file could not be read as {as}. You can still download it.</p>
    </State>
  );
}
