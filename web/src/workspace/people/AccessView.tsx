/** Who has access to a path now, and why. */

import type { VNode } from 'preact';
import { useCallback } from 'preact/hooks';
import { normalizePath } from '../../library/index.ts';
import { count, rightsText } from '../../ui/format.ts';
import { Button, Form, Input, textOf } from '../../ui/forms.tsx';
import { useAction, useLoad } from '../../ui/hooks.ts';
import { Identity } from '../../ui/Identity.tsx';
import { Badge, ErrorNotice, Foreign } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { useScope, type ViewProps } from '../context.ts';
import { useKeptFresh, useMembership } from '../loading.ts';
import type { Access, Reason, Team } from '../model.ts';
import { GrantText, Paged, PathName, ViewHeader, WhenLoaded } from '../parts.tsx';
import { navigate } from '../route.ts';

function Why({
  reason,
  sponsor,
  teams,
}: {
  reason: Reason;
  sponsor: Access['sponsor'];
  teams: Team[];
}): VNode {
  const subject = sponsor ? 'Their sponsor ' : '';
  const sentence = (rest: VNode | string): VNode => (
    <p class="sentence">
      {subject}
      {rest}
    </p>
  );
  switch (reason.kind) {
    case 'owner':
      return sentence('owns the group');
    case 'public':
      return sentence('is a member of a public group');
    case 'grant':
      return sentence(
        <>
          was granted <GrantText grant={reason} />
        </>,
      );
    case 'shared':
      return sentence(
        <>
          shares <GrantText grant={reason} /> with all members
        </>,
      );
    case 'team': {
      const name = teams.find(({ team }) => team === reason.team)?.name ?? String(reason.team);
      return sentence(
        <>
          has <GrantText grant={reason} />{' '}
          {reason.team === 0 ? (
            'like every member'
          ) : (
            <>
              through team <Foreign text={name} />
            </>
          )}
        </>,
      );
    }
    case 'delegation':
      return (
        <p>
          Guest of {sponsor && <Identity address={sponsor} />}, who lent <GrantText grant={reason} />
        </p>
      );
  }
}

function AccessRow({ account, rights, sponsor, reasons, teams }: Access & { teams: Team[] }): VNode {
  return (
    <li class="member">
      <div class="row wrap">
        <strong>
          <Identity address={account} />
        </strong>
        <Badge tone="good">{rightsText(rights)}</Badge>
      </div>
      <div class="stack tight small rights-held">
        {reasons.map((reason, index) => (
          <Why key={index} reason={reason} sponsor={sponsor} teams={teams} />
        ))}
      </div>
    </li>
  );
}

export function AccessView({ path }: ViewProps): VNode {
  const { address, revision } = useScope().group;
  const load = useCallback(() => api.access(address, path), [address, path]);
  const access = useKeptFresh(useLoad(load, revision), (holders) =>
    holders.flatMap(({ reasons }) => reasons.filter((reason) => 'expiresAt' in reason)),
  );
  const teams = useMembership().value?.teams ?? [];
  const action = useAction();
  const lookUp = (fields: FormData): void =>
    navigate(address, 'access', normalizePath(textOf(fields, 'path').trim() || '/'));
  return (
    <>
      <ViewHeader title="Access" about="Who can read or write a folder or file right now, and why." />
      <Form action={action} onSubmit={lookUp}>
        <div class="look-up">
          <Input key={path} label="Folder or file" name="path" defaultValue={path} />
          <Button type="submit">Look up</Button>
        </div>
        <ErrorNotice error={action.error} />
      </Form>
      <WhenLoaded from={access} what="who has access">
        {(holders) => (
          <>
            <p class="muted">
              {count(holders.length, 'account')} with rights on <PathName path={path} />
            </p>
            <section class="card">
              <Paged key={path} items={holders}>
                {(page) => (
                  <ul class="list" aria-label="Who has access">
                    {page.map((holder) => (
                      <AccessRow key={holder.account} {...holder} teams={teams} />
                    ))}
                  </ul>
                )}
              </Paged>
            </section>
          </>
        )}
      </WhenLoaded>
    </>
  );
}
