/** What this browser keeps. Where its storage is blocked or full, that lasts as long as the page. */

const PREFIX = 'roster.workspace.v1.';
const unsaved = new Map<string, string | undefined>();

export function recall(name: string): string | undefined {
  if (unsaved.has(name)) return unsaved.get(name);
  try {
    return localStorage.getItem(PREFIX + name) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Undefined also for what is damaged. */
export function recallJson(name: string): unknown {
  try {
    return JSON.parse(recall(name) ?? '');
  } catch {
    return undefined;
  }
}

export function remember(name: string, value: string | undefined): void {
  try {
    if (value === undefined) localStorage.removeItem(PREFIX + name);
    else localStorage.setItem(PREFIX + name, value);
    unsaved.delete(name);
  } catch {
    unsaved.set(name, value);
  }
}
