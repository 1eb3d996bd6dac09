/** The packed library in an empty project, running the example that the docs show. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { parseLink, READ, sendApproval, signApproval } from '../../src/library/index.ts';
import { newKey, startChain } from '../support/chain.ts';
import { environment, freePort, run, temporaryFolder, WEB } from '../support/processes.ts';

const EXAMPLE = join(WEB, 'examples/guard.js');
const project = temporaryFolder();

beforeAll(async () => {
  await run('npm', ['pack', '--silent', '--pack-destination', project], { cwd: WEB });
  const { name, version } = JSON.parse(readFileSync(join(WEB, 'package.json'), 'utf8'));
  const installed = join(project, 'node_modules', name);
  mkdirSync(installed, { recursive: true });
  await run('tar', [
    '-xzf',
    join(project, `${name}-${version}.tgz`),
    '-C',
    installed,
    '--strip-components=1',
  ]);
  // Linked rather than installed, so that the test needs no network.
  for (const other of ['viem', 'hono', '@hono'])
    symlinkSync(join(WEB, 'node_modules', other), join(project, 'node_modules', other));
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

test('the docs show the example as it is', () => {
  expect(readFileSync(join(WEB, '../docs/typescript.md'), 'utf8')).toContain(readFileSync(EXAMPLE, 'utf8'));
});

test('the package’s types are found, and they catch a wrong call', async () => {
  const source = `
    import { READ, userGroupAbi, type Group } from 'roster-groups';
    import type { ContractFunctionName } from 'viem';
    export const allowed = (group: Group): Promise<boolean> => group.can('0x00', '/', READ);
    // @ts-expect-error
    export const wrong = (group: Group) => group.can('0x00', READ, '/');
    // @ts-expect-error
    export const view: ContractFunctionName<typeof userGroupAbi> = 'noSuchMethod';`;
  writeFileSync(join(project, 'use.ts'), source);
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'use.ts'];
  const checked = await run(join(WEB, 'node_modules/.bin/tsc'), flags, { cwd: project }).catch(
    (failure) => failure,
  );
  expect([checked.code, checked.stdout]).toEqual([undefined, '']);
});

test('the example gives its report only after a member with the right approves', async () => {
  const chain = await startChain();
  onTestFinished(chain.stop);
  const [site, member] = [await chain.funded(), newKey()];
  const group = await site.roster.createGroup('Board', 'owner-defined');
  await group.addMembers([member.address]);
  await group.setRights([member.address], { path: '/reports', rights: READ });

  copyFileSync(EXAMPLE, join(project, 'guard.js'));
  const PORT = String(await freePort());
  const env = environment({
    PORT,
    RPC_URL: chain.url,
    STORE: chain.store,
    GROUP: group.address,
    PRIVATE_KEY: site.key,
    AUTHENTICATOR: 'https://sign.example/',
  });
  const example = spawn(process.execPath, ['guard.js'], {
    cwd: project,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void example.kill());
  await once(example.stdout, 'data');

  const response = await fetch(`http://127.0.0.1:${PORT}/report`);
  const lines = createInterface(Readable.fromWeb(response.body))[Symbol.asyncIterator]();
  const { request } = parseLink((await lines.next()).value);
  await expect(sendApproval(request, await signApproval(newKey(), request))).rejects.toMatchObject({
    reason: 'permission_denied',
  });
  await sendApproval(request, await signApproval(member, request));
  expect((await lines.next()).value).toBe(`The report, for ${member.address}`);
});
