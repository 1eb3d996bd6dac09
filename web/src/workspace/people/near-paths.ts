/** Finds the folder or file that a mistyped path probably meant. */

const MAX_EDITS = 2;

function edits(one: string, other: string): number {
  let row = Array.from({ length: other.length + 1 }, (_, index) => index);
  for (let down = 0; down < one.length; down++) {
    const next = [down + 1];
    for (let across = 0; across < other.length; across++) {
      const change = (row[across] ?? 0) + Number(one[down] !== other[across]);
      next.push(Math.min(change, (row[across + 1] ?? 0) + 1, (next[across] ?? 0) + 1));
    }
    row = next;
  }
  return row[other.length] ?? 0;
}

export function nearestPath(typed: string, paths: Iterable<string>): string | undefined {
  let best: { path: string; distance: number } | undefined;
  for (const path of paths) {
    if (path === '/' || Math.abs(path.length - typed.length) > MAX_EDITS) continue;
    const distance = edits(typed.toLowerCase(), path.toLowerCase());
    if (distance < (best?.distance ?? MAX_EDITS + 1)) best = { path, distance };
  }
  return best?.path;
}
