/** What a browser test runs in: a node, a workspace server and Chromium. */

import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { privateKeyToAccount } from 'viem/accounts';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { READ, WRITE, type Group } from '../../src/library/index.ts';
import { button, DESKTOP, launch, newDevice } from './browser.ts';
import { newKey, startChain, type Chain, type Person } from './chain.ts';
import { complete, pick, reported, signIn, type Approver, type Files } from './page.ts';
import { startRoster, WEB } from './processes.ts';

const DAY = 86_400;

export class World {
  chain: Chain;
  owner: Person;
  browser: Browser;
  server: Awaited<ReturnType<World['serve']>>;
  faults: string[] = [];
  #servers = [];

  /** The owner, as an approver. */
  get ownerKey() {
    return privateKeyToAccount(this.owner.key);
  }

  /** A workspace that hosts the owner's groups. `name` is that of its data folder. */
  async serve(name: string, ...flags: string[]) {
    const port = flags.includes('--port') ? [] : ['--port', '0'];
    const hosted =
      flags.includes('--sample') || flags.includes('--new-group') ? [] : ['--groups-of', this.owner.address];
    // The sample runs on the pages in the binary, as it does for a newcomer.
    const pages = flags.includes('--sample') ? [] : ['--pages', join(WEB, 'dist')];
    const args = [
      'serve',
      '--store',
      this.chain.store,
      '--data-dir',
      join(this.chain.home, name),
      ...port,
      ...hosted,
      ...pages,
      ...flags,
    ];
    const server = await startRoster(args, this.chain.settings);
    this.#servers.push(server);
    return server;
  }

  /** A group with one member, who may read and write `/docs` and has no ether. */
  async team(name = 'Lab', member = newKey()) {
    const group = await this.owner.roster.createGroup(name, 'user-defined');
    await group.addMembers([member.address]);
    await group.setRights([member.address], { path: '/docs', rights: READ | WRITE });
    return { group, member };
  }

  /** Such a group, with the member signed in on a desktop that shows `/docs`, which holds `files`. */
  async signedIn(files?: Files, server = this.server) {
    const { group, member } = await this.team();
    await group.setSignInLimit(DAY);
    const desktop = await this.desktop(group, undefined, server);
    await signIn(desktop, member);
    if (files) {
      await pick(desktop, files);
      await button(desktop, 'I understand, upload').click();
      await reported(desktop, 'Uploaded');
      await button(desktop, Object.keys(files)[0]).waitFor();
    }
    return { group, member, desktop };
  }

  device(options = DESKTOP) {
    return newDevice(this.browser, options, this.faults);
  }

  async desktop(group: Pick<Group, 'address'>, place = 'files?path=/docs', server = this.server) {
    const page = await this.device();
    await page.goto(`${server.url}/#/${group.address}/${place}`);
    return page;
  }

  async stop() {
    await this.browser?.close();
    await Promise.all(this.#servers.map((server) => server.kill()));
    await this.chain?.stop();
  }
}

/** Sets a world up for the test file, and fails any test in which a page misbehaved. */
export function useWorld(chain?: Parameters<typeof startChain>[0]) {
  const world = new World();
  beforeAll(async () => {
    world.chain = await startChain(chain);
    world.owner = await world.chain.funded();
    world.server = await world.serve('workspace');
    world.browser = await launch();
  });
  afterEach(async ({ task }) => {
    const folder = process.env.ROSTER_SCREENSHOTS;
    const pages =
      folder && task.result?.state === 'fail'
        ? world.browser.contexts().flatMap((context) => context.pages())
        : [];
    for (const [index, page] of pages.entries())
      await page.screenshot({
        path: join(folder, `failed-${task.name.slice(0, 30).replace(/\W+/g, '-')}-${index}.png`),
      });
    await Promise.all(world.browser.contexts().map((context) => context.close()));
    expect(world.faults.splice(0)).toEqual([]);
  });
  afterAll(() => world.stop());
  return world;
}

/** Chooses one file, and passes the notice if it is the group's first. */
export async function startUpload(desktop: Page, name: string, content: string | Buffer) {
  await pick(desktop, { [name]: content });
  await desktop.getByRole('dialog').waitFor();
  if (await button(desktop, 'I understand, upload').count())
    await button(desktop, 'I understand, upload').click();
}

export async function upload(desktop: Page, approver: Approver, name: string, content: string | Buffer) {
  await startUpload(desktop, name, content);
  await complete(desktop, approver, 'Uploaded');
  await button(desktop, name).waitFor();
}
