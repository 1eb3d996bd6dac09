/** Real Chromium. Each device is a context of its own, and shares nothing with the others. */

import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import axe from 'axe-core';
import jsQR from 'jsqr';
import {
  chromium,
  type Browser,
  type BrowserContext,
  type BrowserContextOptions,
  type Page,
} from 'playwright-core';
import { PNG } from 'pngjs';
import { expect } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome'];

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 375, height: 740 }, isMobile: true, hasTouch: true };

export function launch(args: string[] = []) {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const CHROMIUM = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!CHROMIUM) throw new Error('Chromium is not on the PATH: install it, or set CHROMIUM to its path');
  // Without a UTF-8 locale, Chromium on Linux drops a download's name unless it is ASCII.
  const env = { ...process.env, CHROMIUM, LC_ALL: 'C.UTF-8' };
  const executablePath = join(import.meta.dirname, 'chromium.sh');
  return chromium.launch({ executablePath, env, args: ['--disable-gpu', '--disable-quic', ...args] });
}

/** `ROSTER_PAGE_LAG` holds each call to the server back for up to that many milliseconds, which brings out races. */
async function lag(context: BrowserContext) {
  const longest = Number(process.env.ROSTER_PAGE_LAG ?? 0);
  if (longest === 0) return;
  let calls = 0;
  await context.route('**/roster/v1/**', async (route) => {
    // Steps of the golden ratio spread evenly, and the same in every run.
    await setTimeout(longest * ((++calls * 0.618) % 1));
    await route.fallback();
  });
}

/** Uncaught errors, alerts and breaches of the content security policy are added to `faults`. */
export async function newDevice(browser: Browser, options: BrowserContextOptions, faults: string[]) {
  const context = await browser.newContext({ locale: 'en-US', reducedMotion: 'reduce', ...options });
  context.setDefaultTimeout(45_000);
  await lag(context);
  context.on('weberror', (fault) => faults.push(String(fault.error().stack)));
  context.on(
    'console',
    (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()),
  );
  context.on('dialog', (dialog) => {
    if (dialog.type() !== 'beforeunload') faults.push(`a script showed: ${dialog.message()}`);
    void dialog.accept();
  });
  return context.newPage();
}

export const qrCode = (page: Page) => page.getByRole('img', { name: /^QR code/ });

/** Reads the code from the pixels, as a camera does, and with another library than the one that drew it. */
export async function readQrCode(page: Page) {
  const { data, width, height } = PNG.sync.read(await qrCode(page).screenshot());
  const code = jsQR(new Uint8ClampedArray(data), width, height);
  if (!code) throw new Error('No QR code could be read from the screen');
  return code.data;
}

export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true });
export const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
export const heading = (page: Page, name: string | RegExp) =>
  page.getByRole('heading', { name, exact: true }).waitFor();
export const textOf = async (page: Page, selector = 'main') =>
  (await page.locator(selector).innerText()).replace(/\s+/g, ' ');
export const overflowsSideways = (page: Page) =>
  page.evaluate(() => document.documentElement.scrollWidth > screen.width);

/**
 * Holds what is on the screen to axe-core's rules. If `ROSTER_SCREENSHOTS` names a folder, it is saved there too.
 */
export async function look(page: Page, name: string) {
  await page
    .getByText(/^(Loading .*|Opening)…$/)
    .first()
    .waitFor({ state: 'hidden' });
  const folder = process.env.ROSTER_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`) });
  // Through the debugger, since the content security policy allows no added script.
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  const found = violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`);
  expect.soft(found, name).toEqual([]);
  expect.soft(await overflowsSideways(page), `${name} overflows`).toBe(false);
}
