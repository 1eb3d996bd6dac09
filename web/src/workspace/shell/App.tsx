/** The page as a whole: its configuration, the current group, who is looking, the one open dialog and the tasks. */

import { Fragment, type VNode } from 'preact';
import { useCallback, useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Address } from 'viem';
import { visible } from '../../ui/format.ts';
import { useLoad } from '../../ui/hooks.ts';
import { Namesakes, Nicknames } from '../../ui/Identity.tsx';
import { ErrorNotice, Waiting } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { WorkspaceContext, type Workspace } from '../context.ts';
import { useKeptFresh } from '../loading.ts';
import { useInvitation } from '../me/invitation.ts';
import { useMe } from '../me/useMe.ts';
import type { Config } from '../model.ts';
import { WhenLoaded } from '../parts.tsx';
import { namesakes } from '../people/namesakes.ts';
import { useNicknames } from '../people/nicknames.tsx';
import { useRoute } from '../route.ts';
import { Tasks } from '../tasks/Tasks.tsx';
import { useTasks } from '../tasks/useTasks.ts';
import { useWallets } from '../wallet/useWallets.ts';
import { GroupView, NoGroups } from './GroupView.tsx';
import { Sidebar } from './Sidebar.tsx';
import { isOpen, useLiveGroup } from './useLiveGroup.ts';

/** A dialog belongs to the group that it was opened in, and goes as soon as that is no longer loaded. */
function useDialog(group: Address | undefined): [VNode, Workspace['show']] {
  const [{ content, serial }, setDialog] = useState<{ content?: VNode; serial: number }>({ serial: 0 });
  const show = useCallback(
    (next?: VNode) => setDialog((last) => ({ content: next, serial: last.serial + 1 })),
    [],
  );
  const opened = useRef({ group, serial, gone: false });
  if (opened.current.serial !== serial) opened.current = { group, serial, gone: false };
  if (opened.current.group && opened.current.group !== group) opened.current.gone = true;
  return [<Fragment key={serial}>{!opened.current.gone && content}</Fragment>, show];
}

function Page({ config }: { config: Config }): VNode {
  const [changes, setChanges] = useState(0);
  const refresh = useCallback(() => setChanges((before) => before + 1), []);
  // Another tab signed in or out.
  useEffect(() => {
    addEventListener('storage', refresh);
    return () => removeEventListener('storage', refresh);
  }, [refresh]);

  const route = useRoute();
  const invitation = useInvitation(config, refresh);
  const wallets = useWallets(config);
  const [tasks, start] = useTasks(refresh);
  const [nicknames, setNickname] = useNicknames();
  const named = route.group ?? config.sample?.group;
  const groups = useLoad(
    useCallback(async () => (named ? [] : api.groups()), [named]),
    changes,
  );
  const address = (named ?? groups.value?.[0]?.address)?.toLowerCase() as Address | undefined;
  const live = useLiveGroup(address, changes);
  const viewer = useMe(config, live.value, wallets.connected?.address, changes);
  const [group, me] = [live.value, viewer.value];
  const [dialog, show] = useDialog(me && group?.address);

  const workspace = useMemo(
    () => ({ config, wallets, show, refresh, start, setNickname, group, me }),
    [config, wallets, show, refresh, start, setNickname, group, me],
  );
  const shared = me?.known.people?.names;
  const names = useMemo(() => ({ ...shared, ...nicknames }), [shared, nicknames]);
  const replaced = me?.known.replaced;
  const ambiguous = useMemo(() => namesakes(names, replaced), [names, replaced]);
  // Kept, so that a task's progress does not draw the whole view again.
  const view = useMemo(
    () =>
      group && (
        <GroupView key={group.address} group={group} viewer={viewer} view={route.view} path={route.path} />
      ),
    [group, viewer, route.view, route.path],
  );
  const name = group?.name;
  useEffect(() => {
    document.title = name === undefined ? 'Roster' : `${visible(name)} · Roster`;
  }, [name]);

  return (
    <WorkspaceContext.Provider value={workspace}>
      <Nicknames.Provider value={names}>
        <Namesakes.Provider value={ambiguous}>
          <div class="shell">
            <Sidebar view={route.view} />
            <main class="stack" tabIndex={-1}>
              {!(me && isOpen(group)) && <h1 class="visually-hidden">Roster</h1>}
              <ErrorNotice error={invitation.error} />
              {invitation.opening ? (
                <Waiting>Opening the invitation…</Waiting>
              ) : address ? (
                <WhenLoaded from={live} what="the group">
                  {() => view}
                </WhenLoaded>
              ) : (
                <WhenLoaded from={groups} what="the groups">
                  {() => <NoGroups />}
                </WhenLoaded>
              )}
            </main>
          </div>
          {dialog}
          <Tasks tasks={tasks} />
        </Namesakes.Provider>
      </Nicknames.Provider>
    </WorkspaceContext.Provider>
  );
}

export function App(): VNode {
  const config = useKeptFresh(useLoad(api.config));
  if (config.value) return <Page config={config.value} />;
  return (
    <main>
      <h1 class="visually-hidden">Roster</h1>
      <WhenLoaded from={config} what="the workspace">
        {() => null}
      </WhenLoaded>
    </main>
  );
}
