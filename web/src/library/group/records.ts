/** What only a group's events can tell: its history, and lists of all that it holds. */

import { isAddressEqual, type Address, type Hex } from 'viem';
import { callPath, parseCallPath } from '../call-paths.ts';
import { requireVersion2 } from '../connection.ts';
import type { GroupEvent } from '../history/events.ts';
import { History } from '../history/history.ts';
import { snapshotOf, type HeldGrant, type Snapshot, type TemporaryAccount } from '../history/snapshot.ts';
import type { Position } from '../history/trail.ts';
import { watch, type WatchOptions } from '../history/watch.ts';
import { grantsToCall } from './calling.ts';
import { GroupDirectory } from './directory.ts';

export class GroupRecords extends GroupDirectory {
  #history: History | undefined;

  get #records(): History {
    requireVersion2(this.connection, 'The trail, by which a history is shown to be whole,');
    return (this.#history ??= new History(this.connection.reader, this.address));
  }

  /** Where the group's history ends now. */
  async lastChange(): Promise<Position> {
    return this.#records.end(await this.connection.reader.present());
  }

  /** Every event, or every one after a position, oldest first. It throws rather than leave one out. */
  async history({ after }: { after?: Position } = {}): Promise<GroupEvent[]> {
    return this.#records.between(after, await this.lastChange());
  }

  /** An event's `time`, which takes a request if the provider does not date its logs. */
  async timeOf(event: GroupEvent): Promise<Date> {
    return event.time ?? this.#records.timeOf(event.blockNumber);
  }

  /** The members, admins, teams, grants, guests and sign-ins of the present moment. */
  async snapshot(): Promise<Snapshot> {
    const records = this.#records;
    const at = await this.connection.reader.present();
    const end = await records.end(at);
    return snapshotOf(await records.between(undefined, end), end, at.time);
  }

  /** The member's live sign-ins. `revokeDelegation` ends one. */
  async signInsOf(member: Address): Promise<TemporaryAccount[]> {
    const account = this.checked(member);
    return (await this.snapshot()).signIns.filter((signIn) => isAddressEqual(signIn.member, account));
  }

  /** The grants by which `contract` may be called. The owner needs none, nor does a public group's member. */
  async callersOf(contract: Address): Promise<(HeldGrant & { selector?: Hex })[]> {
    const paths = [callPath(this.checked(contract))];
    return grantsToCall(await this.snapshot(), paths).map((grant) => ({
      ...grant,
      selector: parseCallPath(grant.path)?.selector,
    }));
  }

  /** Reports each event once and in order, until the returned function is called. An expiry is no event. */
  watch(options: WatchOptions): () => void {
    return watch(this.#records, options);
  }
}
