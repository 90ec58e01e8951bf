// One person's browser. With SCREENSHOTS set to a folder, each page that is checked is saved there.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import type {
  Browser,
  BrowserContextOptions,
  CDPSession,
  Locator,
  Page,
  Request,
} from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { readPageTexts } from '../../render/node.ts';
import { launchBrowser } from '../support/browser.ts';
import type { World } from '../support/world.ts';
import { removeNewerApis } from './oldest-browser.ts';

const builder = createRequire(import.meta.resolve('@axe-core/playwright'));
const AXE = await readFile(builder.resolve('axe-core/axe.min.js'), 'utf8');
const DESKTOP = { width: 1280, height: 860 };
export const PHONE = { width: 360, height: 740 };
/** With no place at which to break it. */
export const LONG_NAME = 'Wolfeschlegelsteinhausenbergerdorff'.repeat(3).slice(0, 90);
const STAFF_PAGES = ['/registrar', '/admin', '/join'];
const JARGON = /.*(\b(sui|seal|walrus|gas|grant(s|ed)?|epochs?)\b|0x[\da-f]{4}|[\da-f]{32}).*/gi;

export class Visitor {
  readonly page: Page;
  readonly requests: Request[] = [];
  /** Uncaught errors, and anything that the content security policy blocked. */
  readonly faults: string[] = [];
  #cdp: CDPSession | undefined;

  constructor(page: Page) {
    this.page = page;
    page.setDefaultTimeout(60_000);
    page.on('request', (request) => this.requests.push(request));
    page.on('pageerror', (error) => this.faults.push(error.message));
    page.on('console', (message) => {
      if (/Content Security Policy/i.test(message.text())) this.faults.push(message.text());
    });
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  heading(name: string | RegExp) {
    return this.page.getByRole('heading', { name, exact: true });
  }

  field(label: string) {
    return this.page.getByLabel(label, { exact: true }).filter({ visible: true });
  }

  text(text: string | RegExp) {
    return this.page.getByText(text).filter({ visible: true }).first();
  }

  async tab(name: string) {
    await this.page.getByRole('tab', { name }).click();
  }

  /** Reaches a control with the Tab key alone, and presses Enter on it. */
  async press(target: Locator) {
    await this.tabTo(target);
    await this.page.keyboard.press('Enter');
  }

  async tabTo(target: Locator) {
    await target.waitFor();
    for (let presses = 0; presses < 60; presses++) {
      if (await target.evaluate((element) => element === document.activeElement)) return;
      await this.page.keyboard.press('Tab');
    }
    throw new Error(`The keyboard never reaches ${target}`);
  }

  /** Answers each request for a signature until `done` appears. */
  async signUntil(done: Locator) {
    const prompt = this.button('Continue to sign');
    const alert = this.page.getByRole('alert').filter({ visible: true });
    for (;;) {
      await done.or(prompt).or(alert).first().waitFor();
      if (await prompt.isVisible()) await prompt.click();
      else if (await done.first().isVisible()) return;
      else if (await alert.first().isVisible()) throw new Error(await alert.first().innerText());
    }
  }

  /** Sends a form that issues, and waits for the button that carries out its plan. */
  async review(confirm: string | RegExp) {
    await this.button('Review the plan and cost').click();
    await this.signUntil(this.button(confirm));
  }

  /** Does `act`, and cuts the network once the server has answered a request that matches. */
  async loseAnswer(request: RegExp, act: () => Promise<unknown>, complaint: Locator) {
    let isCut = false;
    await this.page.route(/^http/, async (route) => {
      const isIt = route.request().method() === 'POST' && request.test(route.request().url());
      if (!isCut && !isIt) return route.continue();
      if (!isCut) await route.fetch();
      isCut = true;
      return route.abort();
    });
    await act();
    await this.signUntil(complaint);
    await this.page.unrouteAll();
  }

  /** Presses the button with the network about to be cut, and waits to be told so. */
  async pressUnanswered(name: string) {
    const act = () => this.button(name).click();
    const complaint = this.text('it is not known whether that was done');
    await this.loseAnswer(/ExecuteTransaction|sponsored-transactions/, act, complaint);
  }

  async download(button: Locator) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), button.click()]);
    return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
  }

  /** A device with a passkey authenticator, holding any passkeys that were synced to it. */
  async addAuthenticator(synced: object[] = [], { syncs = true, isPhone = false } = {}) {
    const cdp = (this.#cdp ??= await this.page.context().newCDPSession(this.page));
    await cdp.send('WebAuthn.enable');
    const { authenticatorId } = await cdp.send('WebAuthn.addVirtualAuthenticator', {
      options: {
        protocol: 'ctap2',
        transport: isPhone ? 'usb' : 'internal',
        hasResidentKey: true,
        hasUserVerification: true,
        isUserVerified: true,
        defaultBackupEligibility: syncs,
        defaultBackupState: syncs,
      },
    });
    for (const credential of synced) {
      await cdp.send('WebAuthn.addCredential', { authenticatorId, credential } as never);
    }
    const passkeys = async () =>
      (await cdp.send('WebAuthn.getCredentials', { authenticatorId })).credentials;
    const setBackedUp = async (backupState: boolean) => {
      for (const { credentialId } of await passkeys()) {
        const change = { authenticatorId, credentialId, backupState };
        await cdp.send('WebAuthn.setCredentialProperties', change);
      }
    };
    const setAtHand = (enabled: boolean) =>
      cdp.send('WebAuthn.setAutomaticPresenceSimulation', { authenticatorId, enabled });
    return { passkeys, setBackedUp, setAtHand };
  }

  /** Checks the page as it stands: with axe, and that it fits a desktop and a phone. */
  async inspect(name: string) {
    const { page } = this;
    await this.#save(`${name}.png`);
    // The builder would send axe's 1.5 MB twice for each check, and the page compile it afresh.
    if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
    const { violations } = await new AxeBuilder({ page, axeSource: ';' })
      .setLegacyMode()
      .options({ resultTypes: ['violations'] })
      .analyze();
    const serious = violations.filter(
      ({ impact }) => impact === 'serious' || impact === 'critical',
    );
    expect(serious.map(({ id, nodes }) => `${name}: ${id} at ${nodes[0]?.html}`)).toEqual([]);

    await this.#checkWords(name);

    expect(await page.evaluate(findMisfits), `${name} does not fit`).toEqual([]);

    await page.setViewportSize(PHONE);
    await this.#save(`${name}-phone.png`);
    expect(await page.evaluate(findMisfits), `${name} does not fit a phone`).toEqual([]);
    await page.setViewportSize(DESKTOP);
  }

  /** What a closed fold holds is not in `innerText`. */
  async #checkWords(name: string) {
    if (STAFF_PAGES.includes(new URL(this.page.url()).pathname)) return;
    const text = await this.page.locator('body').innerText();
    // An office that takes its fee in a coin must name it.
    expect(text.replace(/\d SUI\b/g, '').match(JARGON) ?? [], `${name} shows jargon`).toEqual([]);
  }

  /** The page as it prints on A4, as the text of each sheet. */
  async print(name: string) {
    const folder = process.env.SCREENSHOTS;
    const bytes = await this.page.pdf({
      format: 'A4',
      path: folder && join(folder, `${name}.pdf`),
    });
    return readPageTexts({ bytes, mediaType: 'application/pdf' });
  }

  async #save(file: string) {
    const folder = process.env.SCREENSHOTS;
    if (!folder) return;
    const fullPage = (await this.page.locator('dialog').count()) === 0;
    await this.page.screenshot({ path: join(folder, file), fullPage });
  }
}

/** Runs in the page. Gives the boxes that overflow, and the ordinary words that a table splits. */
function findMisfits() {
  const misfits = [...document.querySelectorAll('html, dialog, .card, .credential, .notice')]
    .filter((box) => box.scrollWidth > box.clientWidth)
    .map((box) => `${box.tagName} ${box.className} overflows`);
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let text; (text = texts.nextNode());) {
    if (!text.parentElement!.closest('td') || text.parentElement!.closest('details:not([open])'))
      continue;
    for (const { 0: word, index } of text.textContent!.matchAll(/\S+/g)) {
      if (!/^[a-z]{2,14}$/i.test(word)) continue;
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      if (range.getClientRects().length > 1) misfits.push(`“${word}” is split`);
    }
  }
  return [...new Set(misfits)];
}

/**
 * Each visitor has a browser profile of their own, which may talk only to the deployment. It has
 * only what the oldest supported browsers have, unless `lacks` names the APIs to remove.
 */
export function useVisitors(world: World) {
  let browser: Browser;
  const visitors: Visitor[] = [];
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());
  afterEach(async () => {
    const { workerUrl } = world.local;
    const origins = [
      workerUrl,
      workerUrl.replace('//', '//other.'),
      new URL(world.config.suiUrl).origin,
      'null',
    ];
    const ended = visitors.splice(0);
    await Promise.all(ended.map(({ page }) => page.context().close()));
    for (const { requests, faults } of ended) {
      expect(faults).toEqual([]);
      expect(origins).toEqual(
        expect.arrayContaining([...new Set(requests.map((it) => new URL(it.url()).origin))]),
      );
    }
  });

  return async ({ lacks, ...options }: { lacks?: string[] } & BrowserContextOptions = {}) => {
    const context = await browser.newContext({
      viewport: DESKTOP,
      baseURL: world.local.workerUrl,
      // A spinner is drawn 60 times a second, with no graphics card, for as long as a page waits.
      reducedMotion: 'reduce',
      ...options,
    });
    await removeNewerApis(context, lacks);
    const visitor = new Visitor(await context.newPage());
    visitors.push(visitor);
    return visitor;
  };
}

export function upload(name: string, contents: Uint8Array | string) {
  return { name, mimeType: 'application/octet-stream', buffer: Buffer.from(contents) };
}
