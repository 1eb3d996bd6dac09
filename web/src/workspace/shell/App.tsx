/** The page as a whole: its configuration, the current group, and the one open dialog. */

import { Fragment, type VNode } from 'preact';
import { useCallback, useEffect, useMemo, useState } from 'preact/hooks';
import { visible } from '../../ui/format.ts';
import { useLoad } from '../../ui/hooks.ts';
import { Nicknames } from '../../ui/Identity.tsx';
import { api } from '../api.ts';
import { WorkspaceContext } from '../context.ts';
import type { Config } from '../model.ts';
import { WhenLoaded } from '../parts.tsx';
import { useNicknames } from '../people/nicknames.tsx';
import { useRoute } from '../route.ts';
import { useWallets } from '../wallet/useWallets.ts';
import { GroupView, NoGroups } from './GroupView.tsx';
import { Sidebar } from './Sidebar.tsx';
import { useLiveGroup } from './useLiveGroup.ts';

function Page({ config }: { config: Config }): VNode {
  const route = useRoute();
  const wallets = useWallets(config);
  const [dialog, setDialog] = useState<{ content?: VNode; serial: number }>({ serial: 0 });
  const [changes, setChanges] = useState(0);
  const show = useCallback(
    (content?: VNode) => setDialog(({ serial }) => ({ content, serial: serial + 1 })),
    [],
  );
  const refresh = useCallback(() => setChanges((before) => before + 1), []);
  const [nicknames, setNickname] = useNicknames();
  const workspace = useMemo(
    () => ({ config, wallets, show, refresh, setNickname }),
    [config, wallets, show, refresh, setNickname],
  );

  const groups = useLoad(api.groups, changes);
  const address = route.group ?? config.sample?.group ?? groups.value?.[0]?.address;
  const group = useLiveGroup(address, changes);

  const name = group.value?.name;
  useEffect(() => {
    document.title = name === undefined ? 'Roster' : `${visible(name)} · Roster`;
  }, [name]);

  return (
    <WorkspaceContext.Provider value={workspace}>
      <Nicknames.Provider value={nicknames}>
        <div class="shell">
          <Sidebar group={group.value} view={route.view} />
          <main class="stack" tabIndex={-1}>
            {address ? (
              <WhenLoaded from={group} what="the group">
                {(live) => <GroupView key={live.address} group={live} view={route.view} path={route.path} />}
              </WhenLoaded>
            ) : (
              <WhenLoaded from={groups} what="the groups">
                {() => <NoGroups />}
              </WhenLoaded>
            )}
          </main>
        </div>
        <Fragment key={dialog.serial}>{dialog.content}</Fragment>
      </Nicknames.Provider>
    </WorkspaceContext.Provider>
  );
}

export function App(): VNode {
  return (
    <WhenLoaded from={useLoad(api.config)} what="the workspace">
      {(config) => <Page config={config} />}
    </WhenLoaded>
  );
}
