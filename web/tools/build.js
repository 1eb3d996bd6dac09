/** Builds both pages into dist/, with a manifest that holds the hash of what they were built from. */

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const WEB = fileURLToPath(new URL('..', import.meta.url));
const PAGES = ['workspace', 'authenticator'];

export const MANIFEST = join(WEB, 'dist/manifest.json');

export function sourcesHash() {
  const sources = readdirSync(join(WEB, 'src'), { recursive: true })
    .map((name) => `src/${name.replaceAll('\\', '/')}`)
    .filter((name) => !name.includes('/.') && statSync(join(WEB, name)).isFile());
  const hash = createHash('sha256');
  for (const name of [...sources, 'package-lock.json', 'tools/build.js', 'tsconfig.json'].sort()) {
    // Git on Windows may change line ends, which changes nothing that is built.
    const content = readFileSync(join(WEB, name), 'latin1').replaceAll('\r\n', '\n');
    hash.update(`${name}\0${content.length}\0${content}`, 'latin1');
  }
  return hash.digest('hex');
}

async function buildPages() {
  const { build } = await import('vite');
  for (const page of PAGES) {
    await build({
      configFile: false,
      root: join(WEB, 'src', page),
      base: './',
      build: {
        outDir: join(WEB, 'dist', page),
        emptyOutDir: true,
        // The content security policy allows nothing inline.
        assetsInlineLimit: 0,
        modulePreload: false,
        license: { fileName: 'licenses.txt' },
      },
    });
  }
  writeFileSync(MANIFEST, `${JSON.stringify({ version: 1, sources: sourcesHash() }, null, 2)}\n`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildPages();
