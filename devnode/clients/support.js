// Starts `roster node`, and holds the contracts that the tests deploy.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export const DEV_KEY = '0xb6b15c8cb491557369f3c7d2c287b053eb229daa9c22138887752191c9520659';
export const CHAIN_ID = 412346;
export const STRANGER = '0x5555555555555555555555555555555555555555';

/** Init code of a contract that stores its word of input and logs it as a topic, or without input returns it. */
export const REGISTER = '0x61001780600a5f395ff336600d575f545f5260205ff3005b5f35805f555f5fa100';
/** Init code of a contract that reverts with its input. */
export const REVERTER = '0x61000780600a5f395ff3365f5f37365ffd';

export const word = (value) => `0x${value.toString(16).padStart(64, '0')}`;
export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const ROSTER = process.env.ROSTER_BIN ?? inRepository('target/debug/roster');

/** A directory that is removed after the test. */
export function scratch(t) {
  const directory = mkdtempSync(join(tmpdir(), 'roster-node-'));
  t.after(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** A node on a free port, which is killed after the test at the latest. */
export async function startNode(t, ...options) {
  const child = spawn(ROSTER, ['node', '--port', '0', '--json', ...options], {
    env: {},
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const kill = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  t.after(kill);
  for await (const line of createInterface(child.stdout)) return { url: JSON.parse(line).url, kill };
  throw new Error('roster node did not start');
}

export async function rpc(url, method, ...params) {
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  });
  const { result, error } = await response.json();
  if (error) throw new Error(error.message);
  return result;
}
