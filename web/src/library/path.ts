/** Resource paths: turning what people type into the one form that the contracts accept. */

import { RosterError } from './errors.ts';
import { textProblem } from './text.ts';

const MAX_BYTES = 1024;
const MAX_SEGMENTS = 32;

function pathProblem(path: string): string | undefined {
  const asText = textProblem(path, MAX_BYTES);
  if (asText) return asText;
  if (path === '/') return undefined;
  const [beforeRoot, ...segments] = path.split('/');
  if (beforeRoot !== '' || segments.length === 0) return 'does not begin with "/"';
  if (segments.includes('..')) return 'holds ".."';
  if (segments.includes('') || segments.includes('.')) return 'has an empty or "." segment';
  if (path.includes('\\')) return 'holds a backslash';
  if (segments.length > MAX_SEGMENTS) return `is more than ${MAX_SEGMENTS} levels deep`;
  return undefined;
}

/** Whether the contracts accept `path` exactly as it is. */
export function isCanonicalPath(path: string): boolean {
  return pathProblem(path) === undefined;
}

/**
 * Mends slashes, `.` segments and Unicode composition: `docs\a//b/` becomes `/docs/a/b`.
 * Throws `invalid-path` for `..`, control characters and paths past the limits.
 */
export function normalizePath(input: string): string {
  if (typeof input !== 'string')
    throw new RosterError('invalid-path', 'The path is missing, or is not a string.');
  // An empty string is more often a missing value than a wish for everything in the group.
  if (input === '') throw new RosterError('invalid-path', 'The path is empty. Write "/" for everything.');
  const segments = input.normalize('NFC').split(/[/\\]/);
  const path = `/${segments.filter((segment) => segment !== '' && segment !== '.').join('/')}`;
  const problem = pathProblem(path);
  if (problem) throw new RosterError('invalid-path', `The path ${problem}.`);
  return path;
}

/** Whether a right on `folder` reaches `path`. Both must be canonical. */
export function covers(folder: string, path: string): boolean {
  return folder === '/' || path === folder || path.startsWith(`${folder}/`);
}
