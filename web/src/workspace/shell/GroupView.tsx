/** Picks the view of a group, or says why there is none to show. */

import { Crown, Plus, RefreshCw, Server, Users } from 'lucide-preact';
import type { VNode } from 'preact';
import { Button } from '../../ui/forms.tsx';
import type { Loaded } from '../../ui/hooks.ts';
import { Copyable, State } from '../../ui/parts.tsx';
import { ContributionsView } from '../activity/ContributionsView.tsx';
import { HistoryView } from '../activity/HistoryView.tsx';
import type { ViewProps } from '../context.ts';
import { DeletedView } from '../files/DeletedView.tsx';
import { FileLink, FilesView } from '../files/FilesView.tsx';
import type { Me } from '../me/me.ts';
import type { LiveGroup } from '../model.ts';
import { WhenLoaded } from '../parts.tsx';
import { AccessView } from '../people/AccessView.tsx';
import { UnsentInvitation } from '../people/guests.tsx';
import { MembersView } from '../people/MembersView.tsx';
import { TeamsView } from '../people/TeamsView.tsx';
import type { View } from '../route.ts';
import { useWalletDialog } from '../wallet/dialogs.tsx';
import { CreateGroup } from './group-dialogs.tsx';

const COMPONENTS: Record<View, (props: ViewProps) => VNode | null> = {
  files: FilesView,
  file: FileLink,
  deleted: DeletedView,
  teams: TeamsView,
  history: HistoryView,
  contributions: ContributionsView,
  members: MembersView,
  access: AccessView,
};

function Syncing({ done, total }: NonNullable<LiveGroup['sync']>): VNode {
  return (
    <State icon={RefreshCw} title="Reading the group’s history">
      <p>The server is catching up with the chain. This page goes on by itself.</p>
      <progress value={total ? done / total : undefined} aria-label="History read" />
      {total ? <p aria-live="off">{Math.floor((100 * done) / total)}%</p> : null}
    </State>
  );
}

interface Props extends ViewProps {
  group: LiveGroup;
  viewer: Loaded<Me>;
  view: View;
}

export function GroupView({ group, viewer, view, path }: Props): VNode {
  if (!group.hosted) {
    return (
      <State icon={Server} title="This workspace does not host the group yet">
        <p>
          The group exists on chain. A server pays gas and keeps files only for groups that it is told to
          host, so ask whoever runs this one to add:
        </p>
        <Copyable text={`roster serve --group ${group.address}`} what="command" />
      </State>
    );
  }
  if (group.sync) return <Syncing {...group.sync} />;
  if (group.unclaimed) {
    return (
      <State icon={Crown} title="This group is waiting for its owner">
        <p>
          The server showed a QR code in its terminal when it started. Whoever scans that with their phone
          becomes the owner, and this page then goes on by itself.
        </p>
      </State>
    );
  }
  const Component = COMPONENTS[view];
  return (
    <WhenLoaded from={viewer} what="your rights">
      {() => (
        <>
          <UnsentInvitation />
          <Component path={path} />
        </>
      )}
    </WhenLoaded>
  );
}

export function NoGroups(): VNode {
  const withWallet = useWalletDialog();
  return (
    <State icon={Users} title="No groups here yet">
      <p>
        Start the server with <code>--new-group NAME</code> to make one, or with <code>--group ADDRESS</code>{' '}
        to host one that you have.
      </p>
      <Button icon={Plus} onClick={() => withWallet(<CreateGroup />)}>
        Create a group
      </Button>
    </State>
  );
}
