/** What is checked in, but made from something else, must not be stale. */

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ABI_FILE, abiSource } from '../../tools/abi.js';
import { MANIFEST, sourcesHash } from '../../tools/build.js';

const REMEDY = 'run scripts/build-web and commit the result';

test('the typed ABIs are those of the artifacts', () => {
  expect(readFileSync(ABI_FILE, 'utf8').replaceAll('\r\n', '\n'), REMEDY).toBe(abiSource());
});

test('the built pages are those of the sources', () => {
  expect(JSON.parse(readFileSync(MANIFEST, 'utf8')).sources, REMEDY).toBe(sourcesHash());
});
