/** Picks the view of a group, or says why there is none to show. */

import { Plus, Server, Users } from 'lucide-preact';
import type { VNode } from 'preact';
import { Button } from '../../ui/forms.tsx';
import { Copyable, State } from '../../ui/parts.tsx';
import { ContributionsView } from '../activity/ContributionsView.tsx';
import { HistoryView } from '../activity/HistoryView.tsx';
import type { ViewProps } from '../context.ts';
import { FilesView } from '../files/FilesView.tsx';
import { AccessView } from '../people/AccessView.tsx';
import { MembersView } from '../people/MembersView.tsx';
import type { View } from '../route.ts';
import { useWalletDialog } from '../wallet/dialogs.tsx';
import { CreateGroup } from './group-dialogs.tsx';

const COMPONENTS = {
  files: FilesView,
  history: HistoryView,
  contributions: ContributionsView,
  members: MembersView,
  access: AccessView,
};

export function GroupView({ view, ...props }: ViewProps & { view: View }): VNode {
  if (!props.group.hosted) {
    return (
      <State icon={Server} title="This workspace does not host the group yet">
        <p>
          The group exists on chain. A server pays gas and keeps files only for groups that it is told to
          host, so ask whoever runs this one to add:
        </p>
        <Copyable text={`roster serve --group ${props.group.address}`} what="command" />
      </State>
    );
  }
  const Component = COMPONENTS[view];
  return <Component {...props} />;
}

export function NoGroups(): VNode {
  const withWallet = useWalletDialog();
  return (
    <State icon={Users} title="No groups here yet">
      <p>
        Create one, or start the server with <code>--group ADDRESS</code> to host one that you have.
      </p>
      <Button look="primary" icon={Plus} onClick={() => withWallet(<CreateGroup />)}>
        Create a group
      </Button>
    </State>
  );
}
