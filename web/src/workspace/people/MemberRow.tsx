/** One member, with their grants and guests, and the controls that the connected account may use on them. */

import { Pencil, Plus, UserMinus, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { getAddress, type Address } from 'viem';
import { GROUP_TYPES, type Group } from '../../library/index.ts';
import { sameAddress, shortHex, visible } from '../../ui/format.ts';
import { Button, IconButton } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Badge, CopyButton } from '../../ui/parts.tsx';
import { useWorkspace } from '../context.ts';
import type { Grant, GroupInfo, Member } from '../model.ts';
import { GrantText } from '../parts.tsx';
import { Change, GrantRights } from './admin-dialogs.tsx';
import { NicknameDialog } from './nicknames.tsx';

/** Whether the connected wallet is `account`. */
export function useIsMe(): (account: Address | null) => boolean {
  const me = useWorkspace().wallets.connected?.address;
  return (account) => sameAddress(me, account);
}

/** A member's own grants or, without `account`, those that all members share. */
export function Grants({
  group,
  account,
  grants,
}: {
  group: GroupInfo;
  account?: Address;
  grants: Grant[];
}): VNode {
  const { show } = useWorkspace();
  const mayEdit = useIsMe()(group.owner);
  const revoke = (grant: Grant): void => {
    const cleared = { path: grant.path, rights: 0 };
    const clear = (target: Group): Promise<unknown> =>
      account ? target.setRights([account], cleared) : target.setSharedRights(cleared);
    show(
      <Change group={group.address} title="Revoke this grant?" submit="Revoke" danger change={clear}>
        <p>
          {account ? <Identity address={account} /> : 'Every member'} will lose <GrantText grant={grant} />,
          and so will any guest who relies on it.
        </p>
      </Change>,
    );
  };
  return (
    <div class="row wrap">
      {grants.length === 0 && <span class="muted small">No rights yet</span>}
      {grants.map((grant) => (
        <span key={grant.path} class="chip">
          <GrantText grant={grant} />
          {mayEdit && (
            <IconButton
              icon={X}
              label={`Revoke the grant on ${visible(grant.path)}`}
              onClick={() => revoke(grant)}
            />
          )}
        </span>
      ))}
      {mayEdit && (
        <Button
          look="quiet"
          icon={Plus}
          onClick={() => show(<GrantRights group={group.address} account={account} />)}
        >
          Grant
        </Button>
      )}
    </div>
  );
}

function Guests({ group, member }: { group: GroupInfo; member: Member }): VNode {
  const { show } = useWorkspace();
  const isMe = useIsMe();
  const end = (guest: Address): void =>
    show(
      <Change
        group={group.address}
        title="End this guest’s access?"
        submit="End it"
        danger
        change={(target) => target.revokeDelegation(guest)}
      >
        <p>
          The invitation of <Identity address={guest} /> stops working at once.
        </p>
      </Change>,
    );
  return (
    <>
      {member.guests.map((guest) => (
        <div key={guest.account} class="chip">
          <span>
            <Badge>Guest</Badge> <Identity address={guest.account} /> has <GrantText grant={guest} />
          </span>
          {[group.owner, member.account, guest.account].some(isMe) && (
            <IconButton
              icon={X}
              label={`End the access of guest ${shortHex(guest.account)}`}
              onClick={() => end(guest.account)}
            />
          )}
        </div>
      ))}
    </>
  );
}

export function MemberRow({ group, member }: { group: GroupInfo; member: Member }): VNode {
  const { show } = useWorkspace();
  const isMe = useIsMe();
  const { account } = member;
  const isOwner = sameAddress(account, group.owner);
  const type = GROUP_TYPES[group.groupType];
  const remove = (): void =>
    show(
      <Change
        group={group.address}
        title="Remove this member?"
        submit="Remove"
        danger
        change={(target) => target.removeMembers([account])}
      >
        <p>
          All grants and guests of <Identity address={account} /> end for good. Their files and history stay.
        </p>
      </Change>,
    );
  return (
    <li class="member">
      <div class="row wrap">
        <strong>
          <Identity address={account} />
        </strong>
        <span class="row tools">
          <CopyButton text={getAddress(account)} what="address" />
          <IconButton
            icon={Pencil}
            label={`Name ${shortHex(account)}`}
            onClick={() => show(<NicknameDialog account={account} />)}
          />
        </span>
        {isOwner && <Badge tone="caution">Owner</Badge>}
        {isMe(account) && <Badge tone="good">You</Badge>}
      </div>
      <div class="stack tight rights-held">
        {isOwner || type === 'public' ? (
          <span class="muted small">All rights on everything</span>
        ) : type === 'anonymous' ? (
          <span class="muted small">The shared rights</span>
        ) : (
          <Grants group={group} account={account} grants={member.grants} />
        )}
        <Guests group={group} member={member} />
      </div>
      {isMe(group.owner) && !isOwner && (
        <IconButton icon={UserMinus} label={`Remove ${shortHex(account)}`} onClick={remove} />
      )}
    </li>
  );
}
