/** Reads Solidity on standard input, and prints the creation code of the contract that the argument names. */

import { readFileSync } from 'node:fs';
import process from 'node:process';
import { URL } from 'node:url';
import solc from 'solc';

function readImport(path) {
  const file = path === 'roster-groups/Roster.sol' ? '../../contracts/artifacts/Roster.sol' : `node_modules/${path}`;
  try {
    return { contents: readFileSync(new URL(file, import.meta.url), 'utf8') };
  } catch (error) {
    return { error: error.message };
  }
}

const name = process.argv[2];
const input = {
  language: 'Solidity',
  sources: { input: { content: readFileSync(0, 'utf8') } },
  settings: { optimizer: { enabled: true }, outputSelection: { input: { [name]: ['evm.bytecode.object'] } } },
};
const output = JSON.parse(solc.compile(JSON.stringify(input), { import: readImport }));
const errors = (output.errors ?? []).filter(({ severity }) => severity === 'error');
if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join('\n'));
process.stdout.write(output.contracts.input[name].evm.bytecode.object);
