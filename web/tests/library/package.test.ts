/** The packed library in an empty project, running the examples that the docs show. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { build } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { parseLink, READ, sendApproval, signApproval } from '../../src/library/index.ts';
import { button, launch } from '../support/browser.ts';
import { newKey, startChain } from '../support/chain.ts';
import { install, reactApp, typeErrors } from '../support/package.ts';
import { environment, freePort, listen, run, temporaryFolder, WEB } from '../support/processes.ts';
import { startProxy } from '../support/proxy.ts';

// Most of these run the compiler.
vi.setConfig({ testTimeout: 360_000 });

const EXAMPLE = join(WEB, 'examples/guard.js');
const project = temporaryFolder();

beforeAll(() =>
  install(project, ['viem', 'hono', '@hono', 'wagmi', 'react', 'react-dom', '@tanstack', '@types']),
);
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
  expect(await typeErrors(project, ['--module', 'nodenext', 'use.ts'])).toBe('');
});

test('it ships the Solidity interface where an import finds it', () => {
  const shipped = createRequire(join(project, 'use.js')).resolve('roster-groups/Roster.sol');
  expect(shipped.endsWith(join('node_modules', 'roster-groups', 'Roster.sol'))).toBe(true);
  expect(readFileSync(shipped, 'utf8')).toBe(
    readFileSync(join(WEB, '../contracts/artifacts/Roster.sol'), 'utf8'),
  );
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

const codeBlocks = (page: string, language: string) =>
  [...readFileSync(join(WEB, '../docs', page), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]);

test("the manual's TypeScript runs, in order, as one program", async () => {
  const chain = await startChain();
  onTestFinished(chain.stop);
  const [owner, alice, token] = [await chain.funded(), newKey(), newKey()];
  const [first, ...rest] = codeBlocks('typescript.md', 'ts');
  const given = `
    import { createWalletClient, http } from 'viem';
    import { privateKeyToAccount } from 'viem/accounts';
    const wallet = createWalletClient({ account: privateKeyToAccount('${owner.key}'), transport: http('${chain.url}') });
    const [client, store, alice, token] = [wallet, '${chain.store}', '${alice.address}', '${token.address}'] as const;`;
  const check = `console.log(JSON.stringify([allowed, await group.canCall(alice, token, 'mint(address,uint256)'), teams[0]?.members]));`;
  writeFileSync(join(project, 'manual.ts'), [given, first, ...rest, check].join('\n'));
  expect(await typeErrors(project, ['--noEmit', 'false', '--module', 'nodenext', 'manual.ts'])).toBe('');
  const { stdout } = await run(process.execPath, ['manual.js'], { cwd: project });
  expect(JSON.parse(stdout.trim().split('\n').at(-1))).toEqual([true, true, [alice.address]]);
});

test("the React guide's component follows the chain, with real wagmi and React in a browser", async () => {
  const chain = await startChain();
  onTestFinished(chain.stop);
  const proxy = await startProxy(chain.url);
  onTestFinished(proxy.stop);
  const [owner, visitor] = [await chain.funded(), newKey()];
  const group = await owner.roster.createGroup('Board', 'owner-defined');
  await group.addMembers([visitor.address]);
  await group.createTeam('Finance');
  await group.grant('team:Finance', { path: '/reports', rights: READ });

  const [guard, use] = codeBlocks('guide-react.md', 'tsx');
  writeFileSync(join(project, 'Guard.tsx'), guard);
  writeFileSync(join(project, 'main.tsx'), reactApp(use, proxy.url, visitor.address));
  const flags = [
    '--jsx',
    'react-jsx',
    '--module',
    'preserve',
    '--types',
    join(WEB, 'node_modules/vite/client'),
  ];
  expect(await typeErrors(project, [...flags, 'main.tsx'])).toBe('');
  writeFileSync(join(project, '.env'), `VITE_STORE=${chain.store}\nVITE_GROUP=${group.address}\n`);
  writeFileSync(join(project, 'index.html'), '<main></main><script type="module" src="main.tsx"></script>');
  await build({
    root: project,
    configFile: false,
    logLevel: 'error',
    oxc: { jsx: { development: false } },
    build: { minify: false },
  });
  const host = await listen(({ url }, response) => {
    const [file, type] = url.endsWith('.js') ? [url, 'text/javascript'] : ['index.html', 'text/html'];
    response.writeHead(200, { 'content-type': type }).end(readFileSync(join(project, 'dist', file)));
  });
  onTestFinished(host.close);

  const browser = await launch();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.clock.install();
  await page.goto(host.url);
  const shows = (text: string) =>
    expect.poll(() => page.locator('section').innerText(), { timeout: 60_000 }).toContain(text);
  await shows('Connect a wallet');
  await button(page, 'Connect').click();
  await shows('no access');
  await group.addToTeam('Finance', [visitor.address]);
  await shows('The report');
  await group.removeFromTeam('Finance', [visitor.address]);
  await shows('no access');

  // A check that fails must not leave an earlier yes on the screen.
  await group.addToTeam('Finance', [visitor.address]);
  await shows('The report');
  await proxy.set({ chances: { badGateway: 1 } });
  await page.clock.fastForward(60_000);
  await shows('HTTP 502');
});
