/** The lists of a request. Changes are always shown in full; only files are folded away. */

import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Button } from '../../ui/forms.tsx';
import { foldersOf, type FileSection } from '../explain/files.ts';
import type { Change } from '../explain/phrases.ts';
import { Accounts, Quoted, Sentence } from './Words.tsx';

const FILES_AT_FIRST = 4;

export function ChangeList({ changes, names }: { changes: Change[]; names: Record<string, string> }): VNode {
  // The countdown redraws the screen four times a second, and a list can be long.
  return useMemo(
    () => (
      <ol class="card changes" aria-label="Changes">
        {changes.map(({ kind, text, accounts }, index) => (
          <li key={index} class={kind}>
            <p>
              <Sentence phrase={text} />
            </p>
            {accounts && <Accounts accounts={accounts} names={names} />}
          </li>
        ))}
      </ol>
    ),
    [changes, names],
  );
}

/** A section that is `alone` has been named by the headline. */
export function FileList({ section, alone }: { section: FileSection; alone: boolean }): VNode {
  const [unfolded, setUnfolded] = useState(false);
  return useMemo(() => {
    const { title, effect, icon: Icon, tone, entries } = section;
    const shown = unfolded ? entries : entries.slice(0, FILES_AT_FIRST);
    const targets = entries.flatMap(({ movedTo }) => movedTo ?? []);
    return (
      <section class={`card padded stack tight file-list ${tone}`}>
        {!alone && (
          <>
            <h2 class="row">
              <Icon size={17} /> {title}
            </h2>
            <p class="muted small">{effect}</p>
          </>
        )}
        {entries.length > FILES_AT_FIRST && (
          <p>
            All in <Sentence phrase={foldersOf(entries.map(({ path }) => path))} />
            {targets.length > 0 && (
              <>
                , to <Sentence phrase={foldersOf(targets)} />
              </>
            )}
          </p>
        )}
        <ul class="small">
          {shown.map(({ path, movedTo }, index) => (
            <li key={index}>
              <Quoted path={path} />
              {movedTo && (
                <>
                  {' to '}
                  <Quoted path={movedTo} />
                </>
              )}
            </li>
          ))}
        </ul>
        {shown.length < entries.length && (
          <Button look="quiet" onClick={() => setUnfolded(true)}>
            Show all {entries.length.toLocaleString('en')}
          </Button>
        )}
      </section>
    );
  }, [section, alone, unfolded]);
}
