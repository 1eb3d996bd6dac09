/**
 * The authenticator hosted apart, and a site that asks it for anything that a test likes, honest or not.
 * The chain is real, and the site submits what it is sent.
 */

import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { json, text } from 'node:stream/consumers';
import type { Browser } from 'playwright-core';
import { toHex, zeroAddress, type Hex } from 'viem';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import {
  batchId,
  batchLink,
  batchToJson,
  encodeCall,
  notesNonce,
  READ,
  WRITE,
  type BatchRequest,
  type Group,
  type GroupCall,
} from '../../src/library/index.ts';
import { launch } from './browser.ts';
import { newKey, startChain, type Chain, type Person } from './chain.ts';
import { listen, WEB } from './processes.ts';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
};
const CORS = { 'access-control-allow-origin': '*', 'access-control-allow-headers': 'content-type' };

/** Serves the built page as any static host would, and passes `/roster/v1/rpc` to `nodeUrl`. */
export async function hostAuthenticator(config: string, nodeUrl?: string) {
  const host = await listen(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://host');
    if (pathname === '/roster/v1/rpc') {
      const headers = { 'content-type': 'application/json' };
      const answer = await fetch(nodeUrl, { method: 'POST', headers, body: await text(request) }).catch(
        () => undefined,
      );
      return response.writeHead(answer?.status ?? 502, headers).end(await answer?.text());
    }
    const name = pathname.replace(/^\/authenticator\//, '') || 'index.html';
    const body =
      name === 'config.json'
        ? config
        : await readFile(join(WEB, 'dist/authenticator', name)).catch(() => undefined);
    response
      .writeHead(body ? 200 : 404, { 'content-type': TYPES[extname(name)] ?? 'application/json' })
      .end(body);
  });
  // Passkeys need a host with a name.
  return { ...host, url: `http://localhost:${host.port}` };
}

/** A route's status and JSON, or `undefined` to cut the connection. */
type Reply = [number, object] | undefined;

export class Site {
  url: string;
  close: () => Promise<void>;
  /** By path under `/roster/v1`. Tests replace or add routes. */
  routes: Record<string, (body) => Reply | Promise<Reply>> = {};
  /** What `/approvals` was sent. */
  approvals = [];
  #requests = new Map<Hex, BatchRequest>();

  constructor(private readonly relayer: Person) {}

  static async start(relayer: Person): Promise<Site> {
    const site = new Site(relayer);
    site.routes['/approvals'] = (approval) => site.submit(approval);
    const { url, close } = await listen(async (request, response) => {
      if (request.method === 'OPTIONS') return response.writeHead(204, CORS).end();
      const path = request.url.replace('/roster/v1', '');
      const body = request.method === 'POST' ? await json(request) : undefined;
      if (path === '/approvals') site.approvals.push(body);
      const reply = site.routes[path] ? await site.routes[path](body) : [404, {}];
      if (!reply) return response.destroy();
      response.writeHead(reply[0], CORS).end(JSON.stringify(reply[1]));
    });
    return Object.assign(site, { url, close });
  }

  async submit(approval): Promise<Reply> {
    try {
      await (await this.relayer.roster.reviewBatch(this.#requests.get(approval.id))).submit(approval);
      return [200, { id: approval.id, state: 'done' }];
    } catch ({ message }) {
      return [403, { error: { code: 'permission_denied', message } }];
    }
  }

  /** One batch as the site hands it out. `fields` replaces any of its own. */
  part(group: Pick<Group, 'address'>, calls: (GroupCall | Hex)[], { notes, ...fields } = {}) {
    const salt = toHex(crypto.getRandomValues(new Uint8Array(32)));
    const batch = {
      group: group.address,
      calls: calls.map((call) => (typeof call === 'string' ? call : encodeCall(call))),
      account: zeroAddress,
      requester: this.relayer.address,
      origin: this.url,
      nonce: notes ? notesNonce(salt, JSON.stringify(notes)) : salt,
      expiresAt: BigInt(Math.floor(Date.now() / 1000) + 600),
      ...fields,
    };
    const { chainId, sessionAuth } = this.relayer.roster;
    const request = { chainId, sessionAuth, batch };
    const id = batchId(request);
    this.#requests.set(id, request);
    return { id, request, json: { batch: batchToJson(batch), notes: notes && JSON.stringify(notes), salt } };
  }

  /** Hands `part` out, with `extras` added to the answer, and returns the link's fragment. */
  offer({ id, request: { chainId, sessionAuth }, json }: ReturnType<Site['part']>, extras = {}): string {
    this.routes[`/batches/${id}`] = () => [200, { ...json, ...extras }];
    return batchLink('', { chainId, sessionAuth, id, origin: this.url });
  }
}

export class Setting {
  chain: Chain;
  owner: Person;
  browser: Browser;
  /** Where the authenticator is hosted. */
  server: Awaited<ReturnType<typeof hostAuthenticator>>;
  faults: string[] = [];
  sites: Site[] = [];

  async site(relayer = this.owner): Promise<Site> {
    this.sites.push(await Site.start(relayer));
    return this.sites.at(-1);
  }

  /** A group with one member, who may read and write `/docs` and has no ether. */
  async team(name = 'Lab', member = newKey()) {
    const group = await this.owner.roster.createGroup(name, 'user-defined');
    await group.addMembers([member.address]);
    await group.setRights([member.address], { path: '/docs', rights: READ | WRITE });
    return { group, member };
  }
}

async function freshChain(setting: Setting): Promise<void> {
  const chain = (setting.chain = await startChain());
  setting.owner = await chain.funded();
  const chains = [
    { chainId: setting.owner.roster.chainId, name: 'Dev chain', rpcUrl: chain.url, stores: [chain.store] },
  ];
  setting.server = await hostAuthenticator(JSON.stringify({ version: 1, chains }));
}

/** Sets it all up for the test file, and fails any test in which the page misbehaved. */
export function useSetting(prepare = freshChain): Setting {
  const setting = new Setting();
  beforeAll(async () => {
    await prepare(setting);
    setting.browser = await launch();
  });
  afterEach(async () => {
    await Promise.all(setting.browser.contexts().map((context) => context.close()));
    await Promise.all(setting.sites.splice(0).map((site) => site.close()));
    expect(setting.faults.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await setting.browser?.close();
    await setting.server?.close();
    await setting.chain?.stop();
  });
  return setting;
}
