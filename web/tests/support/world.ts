/** What a browser test runs in: a node, a workspace server and Chromium, and the things that people do there. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import type { Hex } from 'viem';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { READ, WRITE, type Group } from '../../src/library/index.ts';
import { button, DESKTOP, field, heading, launch, newDevice, PHONE, readQrCode } from './browser.ts';
import { newKey, startChain, type Chain, type Person } from './chain.ts';
import { startRoster, WEB } from './processes.ts';

export const PASSPHRASE = 'correct horse 배터리';

export class World {
  chain: Chain;
  owner: Person;
  browser: Browser;
  server: Awaited<ReturnType<World['serve']>>;
  faults: string[] = [];
  #servers = [];

  /** A workspace that hosts the owner's groups. `name` is that of its data folder. */
  async serve(name: string, ...flags: string[]) {
    const port = flags.includes('--port') ? [] : ['--port', '0'];
    const pages = flags.includes('--sample')
      ? []
      : ['--pages', join(WEB, 'dist'), '--groups-of', this.owner.address];
    const args = ['serve', '--data-dir', join(this.chain.home, name), ...port, ...pages, ...flags];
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

  device(options = DESKTOP) {
    return newDevice(this.browser, options, this.faults);
  }

  async desktop(group: Group, place = 'files?path=/docs', server = this.server) {
    const page = await this.device();
    await page.goto(`${server.url}/#/${group.address}/${place}`);
    return page;
  }

  /** A phone whose authenticator holds `key`, if one is given. */
  async phone(key?: Hex, authenticatorUrl = `${this.server.url}/authenticator/`) {
    const page = await this.device(PHONE);
    await page.goto(authenticatorUrl);
    if (!key) return page;
    await button(page, 'Import a key').click();
    await field(page, 'Pasted key').check();
    await field(page, 'Private key').fill(key);
    await choosePassphrase(page, 'Import');
    await heading(page, 'My key');
    return page;
  }

  async stop() {
    await this.browser?.close();
    await Promise.all(this.#servers.map((server) => server.kill()));
    await this.chain?.stop();
  }
}

/** Sets a world up for the test file, and fails any test in which a page misbehaved. */
export function useWorld() {
  const world = new World();
  beforeAll(async () => {
    world.chain = await startChain();
    world.owner = await world.chain.funded();
    world.server = await world.serve('workspace');
    world.browser = await launch();
  });
  afterEach(async () => {
    await Promise.all(world.browser.contexts().map((context) => context.close()));
    expect(world.faults.splice(0)).toEqual([]);
  });
  afterAll(() => world.stop());
  return world;
}

export async function choosePassphrase(phone: Page, submit: string) {
  await field(phone, 'Choose a passphrase').fill(PASSPHRASE);
  await field(phone, 'Repeat it').fill(PASSPHRASE);
  await button(phone, submit).click();
}

/** Opens the code on `screen` as a phone's camera app does, in a fresh page. Returns the link. */
export async function scan(screen: Page, phone: Page) {
  const link = await readQrCode(screen);
  await openLink(phone, link);
  return link;
}

export async function openLink(phone: Page, link: string) {
  await phone.goto('about:blank');
  await phone.goto(link);
}

export async function approve(phone: Page) {
  await field(phone, 'Passphrase').fill(PASSPHRASE);
  await button(phone, 'Approve').click();
}

export async function startUpload(desktop: Page, name: string, content: string | Buffer) {
  await desktop.getByText('Loading').waitFor({ state: 'hidden' });
  const [chooser] = await Promise.all([
    desktop.waitForEvent('filechooser'),
    button(desktop, 'Upload').click(),
  ]);
  await chooser.setFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) });
}

/** Approves the code on the desktop with the phone, and closes the dialog once it shows `result`. */
export async function complete(desktop: Page, phone: Page, result: string) {
  await scan(desktop, phone);
  await approve(phone);
  await heading(desktop, result);
  await button(desktop, 'Done').click();
}

export async function upload(desktop: Page, phone: Page, name: string, content: string | Buffer) {
  await startUpload(desktop, name, content);
  await complete(desktop, phone, 'Uploaded');
  await button(desktop, name).waitFor();
}

/** Presses `control`, approves, and returns what the browser saved. */
export async function download(desktop: Page, phone: Page, control: string) {
  const saving = desktop.waitForEvent('download');
  await button(desktop, control).click();
  await complete(desktop, phone, 'Downloaded');
  const saved = await saving;
  return { name: saved.suggestedFilename(), bytes: readFileSync(await saved.path()) };
}
