/** What people do on the workspace page. */

import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import type { LocalAccount } from 'viem';
import { fetchBatch, parseAnyLink, sendApproval, signApproval } from '../../src/library/index.ts';
import { button, heading } from './browser.ts';
import type { Phone } from './phone.ts';

export type Files = Record<string, string | Buffer>;

/** Whoever approves: a phone that scans the screen, or for speed a bare key that signs the link. */
export type Approver = Phone | LocalAccount;

export const link = (page: Page, name: string | RegExp) => page.getByRole('link', { name, exact: true });
export const dialog = (page: Page) => page.getByRole('dialog');
export const tray = (page: Page) => page.getByRole('region', { name: 'Progress' });
export const rows = (page: Page) => page.locator('tbody .entry').allInnerTexts();
export const approvalLink = (page: Page) => link(page, /^Approve (in this browser|on this device)$/);

/** What the code on the screen asks for. */
export async function requestOn(page: Page) {
  const parsed = parseAnyLink(await approvalLink(page).getAttribute('href'));
  return parsed.kind === 'batch' ? fetchBatch(parsed.pointer) : parsed.request;
}

export async function approve(page: Page, approver: Approver) {
  if ('scan' in approver) {
    await approver.scan(page);
    return approver.pressApprove();
  }
  const request = await requestOn(page);
  await sendApproval(request, await signApproval(approver, request));
}

/** Approves, and closes the dialog once it shows `result`. */
export async function complete(page: Page, approver: Approver, result: string) {
  await approve(page, approver);
  await heading(page, result);
  await button(page, 'Done').click();
}

/** Waits until the approval's dialog has gone, which it does once the page shows what was done. */
export const finished = (page: Page) => page.locator('dialog.task').waitFor({ state: 'detached' });

export const press = (page: Page, name: string) =>
  dialog(page).getByRole('button', { name, exact: true }).click();

/** Submits a form that changes the group, approves, and waits until it has closed. */
export async function change(page: Page, submit: string, approver: Approver) {
  await press(page, submit);
  await approve(page, approver);
  await page.locator('dialog').first().waitFor({ state: 'detached' });
}

export async function signIn(page: Page, approver: Approver) {
  await button(page, 'Sign in').click();
  await approve(page, approver);
  await page.locator('aside').getByText('Signed in').waitFor({ state: 'attached' });
  await finished(page);
}

/** Waits for what a signed-in page reports, and dismisses it. Returns its text. */
export async function reported(page: Page, title: string) {
  const card = tray(page)
    .getByRole('listitem')
    .filter({ has: page.getByRole('heading', { name: title, exact: true }) });
  const text = await card.innerText();
  await card.getByRole('button', { name: 'Dismiss' }).click();
  return text.replace(/\s+/g, ' ');
}

export async function choose(page: Page, row: string, action: string) {
  await button(page, `More for ${row}`).click();
  await page.getByRole('menuitem', { name: action }).click();
}

/** Chooses files with the Upload button. */
export async function pick(page: Page, files: Files) {
  await page.getByText('Loading').waitFor({ state: 'hidden' });
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Upload').click()]);
  await chooser.setFiles(
    Object.entries(files).map(([name, content]) => ({
      name,
      mimeType: 'application/octet-stream',
      buffer: Buffer.from(content),
    })),
  );
}

/** Writes `files` in a new folder under `home`, and returns the paths at its top. */
export function onDisk(home: string, files: Files) {
  const root = mkdtempSync(join(home, 'disk-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return [...new Set(Object.keys(files).map((name) => join(root, name.split('/')[0])))];
}

/** Drags files from the disk over the page, or over `target`. Returns the function that lets go. */
export async function dragIn(
  page: Page,
  paths: string[],
  target: Locator = page.getByRole('heading', { name: 'Files', exact: true }),
) {
  const { x, y, height } = await target.boundingBox();
  const devtools = await page.context().newCDPSession(page);
  const data = { items: [], files: paths, dragOperationsMask: 1 };
  const send = (type) =>
    devtools.send('Input.dispatchDragEvent', { type, x: x + 5, y: y + height / 2, data });
  await send('dragEnter');
  await send('dragOver');
  return () => send('drop');
}

/** Returns what the browser saves while `act` runs. */
export async function saved(page: Page, act: () => Promise<unknown>) {
  const [download] = await Promise.all([page.waitForEvent('download'), act()]);
  const path = await download.path();
  return { name: download.suggestedFilename(), path, bytes: readFileSync(path) };
}
