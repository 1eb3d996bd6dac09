/** Writes src/library/abi.ts from the contracts' artifacts. */

import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const ABI_FILE = new URL('../src/library/abi.ts', import.meta.url);

const EXPORTS = { groupStoreAbi: 'group_store', userGroupAbi: 'user_group', sessionAuthAbi: 'session_auth' };

function readAbi(artifact) {
  const file = new URL(`../../contracts/artifacts/${artifact}.abi.json`, import.meta.url);
  return JSON.parse(readFileSync(file, 'utf8'), (key, value) => (key === 'internalType' ? undefined : value));
}

function declare(name, lines) {
  return `export const ${name} = [\n${lines.map((line) => `  ${line},\n`).join('')}] as const;\n`;
}

export function abiSource() {
  const abis = Object.entries(EXPORTS).map(([name, artifact]) => [name, readAbi(artifact)]);
  // An error can come up through any of the contracts, so all three ABIs share one list of them.
  const isError = (item) => item.type === 'error';
  const toLines = (items) => items.map((item) => JSON.stringify(item));
  const errors = new Set(toLines(abis.flatMap(([, abi]) => abi.filter(isError))));
  return [
    '// Generated from contracts/artifacts by `npm run abi`. Do not edit.\n',
    declare('errorsAbi', [...errors]),
    ...abis.map(([name, abi]) =>
      declare(name, [...toLines(abi.filter((item) => !isError(item))), '...errorsAbi']),
    ),
  ].join('\n');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(ABI_FILE, abiSource());
