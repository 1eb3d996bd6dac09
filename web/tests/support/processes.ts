/** Runs the `roster` binary and other programs, apart from the user's own settings and home. */

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const WEB = fileURLToPath(new URL('../..', import.meta.url));

export const run = promisify(execFile);

export function temporaryFolder() {
  return mkdtempSync(join(tmpdir(), 'roster-web-'));
}

function binary() {
  const path = resolve(WEB, process.env.ROSTER_BIN ?? '../target/debug/roster');
  if (!existsSync(path))
    throw new Error(`${path} is missing: run "cargo build -p roster-cli" or set ROSTER_BIN`);
  return path;
}

export function environment(settings: Record<string, string>) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('ROSTER_'));
  return { ...Object.fromEntries(inherited), ...settings };
}

/** Runs a command of `roster` to its end, and returns its JSON. */
export async function roster(args: string[], settings: Record<string, string>) {
  const { stdout } = await run(binary(), [...args, '--json'], { env: environment(settings) });
  return JSON.parse(stdout);
}

/** Starts a server of `roster`, and returns once it has printed its URL. */
export function startRoster(args: string[], settings: Record<string, string>) {
  return startServer(binary(), [...args, '--json'], settings);
}

/** Starts `roster-proxy`, which is built beside `roster`. */
export function startProxyProcess(args: string[]) {
  const path = join(dirname(binary()), 'roster-proxy');
  if (!existsSync(path)) throw new Error(`${path} is missing: run "cargo build --workspace --bins"`);
  return startServer(path, args, {});
}

async function startServer(program: string, args: string[], settings: Record<string, string>) {
  const child = spawn(program, args, {
    env: environment(settings),
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const exited = once(child, 'close');
  const [line] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    exited.then(() => Promise.reject(new Error(`${program} ${args[0]} ended early: ${log}`))),
  ]);
  const kill = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  const printed = JSON.parse(line);
  return { url: (printed.url as string).replace(/\/$/, ''), printed, pid: child.pid, kill };
}

/** A web server of the test's own, on a free loopback port. */
export async function listen(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const close = async () => {
    server.closeAllConnections();
    await once(server.close(), 'close');
  };
  return { url: `http://127.0.0.1:${port}`, port, close };
}

export async function freePort() {
  const { port, close } = await listen(() => {});
  await close();
  return port;
}
