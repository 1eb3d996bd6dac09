/** A phone with the authenticator page and a virtual passkey, and what its user does with it. */

import { join } from 'node:path';
import axe from 'axe-core';
import type { Browser, CDPSession, Page } from 'playwright-core';
import type { Address, Hex } from 'viem';
import { expect } from 'vitest';
import {
  button,
  field,
  heading,
  newDevice,
  overflowsSideways,
  PHONE,
  readQrCode,
  textOf,
} from './browser.ts';

export const PASSPHRASE = 'correct horse 배터리';

interface Surroundings {
  browser: Browser;
  faults: string[];
  server?: { url: string };
}

export interface Sensor {
  hasPrf?: boolean;
  /** With `hasPrf` off: a security key, which gives its secret when used but not when made. */
  hasHmacSecret?: boolean;
  defaultBackupEligibility?: boolean;
  defaultBackupState?: boolean;
}

interface Options {
  /** A key to import. */
  key?: Hex;
  /** The authenticator's address; by default the server's copy. */
  url?: string;
  /** `false` is a phone without passkeys. */
  sensor?: Sensor | false;
}

const SYNCED_PASSKEYS = {
  protocol: 'ctap2',
  ctap2Version: 'ctap2_1',
  transport: 'internal',
  hasResidentKey: true,
  hasUserVerification: true,
  isUserVerified: true,
  hasPrf: true,
  defaultBackupEligibility: true,
  defaultBackupState: true,
} as const;

export class Phone {
  /** How often the sensor was touched. */
  touches = 0;
  #authenticatorId: string;

  private constructor(
    readonly page: Page,
    readonly url: string,
    private readonly devtools: CDPSession,
  ) {}

  static async open(world: Surroundings, { key, url, sensor = {} }: Options = {}): Promise<Phone> {
    const page = await newDevice(world.browser, PHONE, world.faults);
    const devtools = await page.context().newCDPSession(page);
    const phone = new Phone(page, url ?? `${world.server.url}/authenticator/`, devtools);
    if (sensor) await phone.#addSensor(sensor);
    await page.goto(phone.url);
    if (key) await phone.importKey(key);
    return phone;
  }

  async #addSensor(sensor: Sensor): Promise<void> {
    await this.devtools.send('WebAuthn.enable');
    const options = { ...SYNCED_PASSKEYS, ...sensor };
    const added = await this.devtools.send('WebAuthn.addVirtualAuthenticator', { options });
    this.#authenticatorId = added.authenticatorId;
    this.devtools.on('WebAuthn.credentialAdded', () => this.touches++);
    this.devtools.on('WebAuthn.credentialAsserted', () => this.touches++);
  }

  /** Whether the sensor knows the finger from now on. */
  async recognise(isUserVerified: boolean): Promise<void> {
    const authenticatorId = this.#authenticatorId;
    await this.devtools.send('WebAuthn.setUserVerified', { authenticatorId, isUserVerified });
  }

  /** Stops the phone's clock at a time in seconds. Its timers go on. */
  setClock(seconds: number | bigint): Promise<void> {
    return this.page.clock.setFixedTime(Number(seconds) * 1000);
  }

  /** Leaves nothing but the passkeys, which is also what a new phone has. */
  async clearStorage(): Promise<void> {
    const { origin } = new URL(this.url);
    await this.devtools.send('Storage.clearDataForOrigin', { origin, storageTypes: 'all' });
    await this.home();
  }

  text(): Promise<string> {
    return textOf(this.page);
  }

  /** Holds the screen to axe-core and to the phone's width, in both themes. `ROSTER_SCREENSHOTS` names a folder for pictures. */
  async audit(name: string): Promise<void> {
    await this.page.evaluate(axe.source);
    for (const colorScheme of ['dark', 'light'] as const) {
      await this.page.emulateMedia({ colorScheme });
      if (process.env.ROSTER_SCREENSHOTS) {
        const path = join(process.env.ROSTER_SCREENSHOTS, `phone-${name}-${colorScheme}.png`);
        await this.page.screenshot({ path, fullPage: true });
      }
      const { violations } = await this.page.evaluate(() => window.axe.run({ preload: false }));
      const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
      expect(found, `${name}, ${colorScheme}`).toEqual([]);
    }
    expect(await overflowsSideways(this.page), name).toBe(false);
  }

  /** Opens a link as the camera app does, in a fresh page. */
  async open(link: string): Promise<void> {
    await this.page.goto('about:blank');
    await this.page.goto(link);
  }

  home(): Promise<void> {
    return this.open(this.url);
  }

  /** Opens the code on `screen`, and returns its link. */
  async scan(screen: Page): Promise<string> {
    const link = await readQrCode(screen);
    await this.open(link);
    return link;
  }

  /** Submits a form, and types the passphrase first if it asks for one. */
  async submit(name: string | RegExp): Promise<void> {
    await button(this.page, name).waitFor();
    for (const label of ['Passphrase', 'Choose a passphrase', 'Repeat it'])
      if (await field(this.page, label).count()) await field(this.page, label).fill(PASSPHRASE);
    await button(this.page, name).click();
  }

  /** The address on a key's own screen. */
  async shownAddress(): Promise<Address> {
    return (await this.page.locator('[aria-label=Address] code').innerText()) as Address;
  }

  async createKey(): Promise<Address> {
    await this.home();
    await button(this.page, 'Create a key').click();
    await this.submit('Create');
    return this.shownAddress();
  }

  async importKey(key: Hex): Promise<Address> {
    await this.home();
    await button(this.page, 'Import a key').click();
    await field(this.page, 'Pasted key').check();
    await field(this.page, 'Private key').fill(key);
    await this.submit('Import');
    return this.shownAddress();
  }

  /** Does not wait for the site's answer. */
  pressApprove(): Promise<void> {
    return this.submit('Approve');
  }

  /** Waits until it has been carried out. */
  async approve(): Promise<void> {
    await this.pressApprove();
    await heading(this.page, 'Approved');
  }

  async decline(): Promise<void> {
    await button(this.page, 'Decline').click();
    await heading(this.page, 'Declined');
  }

  async acceptInvitation(): Promise<void> {
    await this.submit('Accept the invitation');
    await heading(this.page, 'You are a guest');
  }

  keyring() {
    return this.page.evaluate(() => JSON.parse(localStorage.getItem('roster.keyring')));
  }

  /** The key that was stored last. */
  async #newestAddress(): Promise<Address> {
    return (await this.keyring()).keys.at(-1).address;
  }

  /** On an open link to join: gives a name and touches the sensor. */
  async join(name: string): Promise<Address> {
    await field(this.page, 'Your name').fill(name);
    await this.submit('Ask to join');
    await heading(this.page, /^(Waiting for an admin|You are a member)$/);
    return this.#newestAddress();
  }

  /** On the open link of a new group: becomes its first owner. */
  async claim(name: string): Promise<Address> {
    await field(this.page, 'Your name').fill(name);
    await this.submit('Become the owner');
    await heading(this.page, 'You own the group');
    return this.#newestAddress();
  }

  /** Ends the first sign-in on the list, and waits until the chain has it. */
  async endSignIn(): Promise<void> {
    await this.home();
    await button(this.page, 'Your sign-ins').click();
    await button(this.page, /^End the sign-in/)
      .first()
      .click();
    await this.approve();
  }
}
