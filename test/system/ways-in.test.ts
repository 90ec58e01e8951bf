// Each bad document goes through each way in: of the SDK, of the command line and of the pages.
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { utf8 } from '../../src/base/bytes.ts';
import { RosterError } from '../../src/index.ts';
import { ROOT } from '../../toolchain/root.ts';
import { pdf, quadrants } from '../render/documents.ts';
import { pescTranscript } from '../src/transcripts/files.ts';
import { callCli } from '../support/cli.ts';
import { textDocument, useWorld } from '../support/world.ts';
import { upload, useVisitors, type Visitor } from '../web/visitor.ts';
import { installWallet } from '../web/wallet.ts';

const world = useWorld({ oneKeyServer: true, worker: true, orders: true });
const newVisitor = useVisitors(world);

const saying = (text: string) => pdf((page) => page.drawText(text, { x: 20, y: 500, size: 12 }));
const carrying = (text: string, file: Uint8Array, name: string) =>
  pdf((page, all) => (page.drawText(text, { x: 20, y: 500, size: 12 }), all.attach(file, name)));
const ilsesData = async () => utf8(pescTranscript());
const blankForm = () =>
  pdf((page, all) => {
    page.drawText('This diploma is awarded to', { x: 20, y: 500, size: 12 });
    all.getForm().createTextField('Name').addToPage(page, { x: 20, y: 450 });
  });

interface Input {
  what: string;
  file: string;
  make: () => Promise<Uint8Array>;
  imports?: boolean;
  isAllowed?: boolean;
  /** The code of the error that stops it, or else of its one warning. */
  stops?: string;
  warns?: string;
  says: RegExp;
}

// Every document is meant for Wei Li. The office also has Ilse Voß and Li Wei.
const ILSE = { stops: 'wrong_document', says: /names "Ilse Żofia Voß \(20250042\)"/ };
const NOBODY = { warns: 'student_not_named', says: /Wei Li/ };
const INPUTS: Input[] = [
  { what: "another's name", file: 'd.pdf', make: () => saying('Awarded to Ilse Voss'), ...ILSE },
  { what: "another's serial", file: 'd.pdf', make: () => saying('Marks of 20250042'), ...ILSE },
  { what: "another's data", file: 'd.xml', make: ilsesData, ...ILSE },
  { what: "another's data, imported", file: 'd.xml', make: ilsesData, imports: true, ...ILSE },
  {
    what: "another's PDF in a portfolio",
    file: 'd.pdf',
    make: async () => carrying('Wei Li', await saying('Ilse Voss'), 'in.pdf'),
    ...ILSE,
  },
  {
    what: "another's data in a portfolio",
    file: 'd.pdf',
    make: async () => carrying('Wei Li', await ilsesData(), 'in.xml'),
    ...ILSE,
  },
  {
    what: "a scan under another's name",
    file: 'Ilse Voss.png',
    make: () => quadrants().png().toBuffer(),
    ...ILSE,
  },
  {
    what: 'the same words in the other order',
    file: 'd.pdf',
    make: () => saying('Awarded to Li Wei'),
    stops: 'wrong_document',
    says: /names "Li Wei/,
  },
  {
    what: 'an empty file',
    file: 'd.pdf',
    make: async () => new Uint8Array(),
    stops: 'empty_document',
    says: /is empty/,
  },
  { what: 'a stranger', file: 'd.pdf', make: () => saying('Awarded to Max Roe'), ...NOBODY },
  { what: 'an unfilled form', file: 'd.pdf', make: blankForm, ...NOBODY },
  {
    what: 'a scan',
    file: 'd.png',
    make: () => quadrants().png().toBuffer(),
    warns: 'student_unchecked',
    says: /could not be checked/,
  },
  {
    what: "another's name, allowed",
    file: 'd.pdf',
    make: () => saying('Awarded to Ilse Voss'),
    isAllowed: true,
    warns: 'wrong_document',
    says: ILSE.says,
  },
];

interface Attempt extends Input {
  bytes: Uint8Array;
}

/** Wei Li's diploma, their voided certificate and their open order. */
const own = { diploma: '', order: '' };
const SERIAL = '20250077';
const NAME = 'Wei Li';
const rosterFor = ({ file }: Attempt) => `serial,name,file\n${SERIAL},${NAME},${file}\n`;

interface Way {
  /** Where it enters the pipeline. */
  source: string;
  sdk(options: object, attempt: Attempt): Promise<{ warnings: object[] }>;
  cli(path: string): string[];
  /** Brings up its form, and gives the label of the field for the file. */
  page(registrar: Visitor): Promise<string>;
}

function classWay(kind: string, amend: boolean): Way {
  return {
    source: 'src/office/batch/roster.ts',
    sdk: (options, attempt) =>
      world.client.batch.plan({
        ...options,
        ...{ signer: world.registrar, kind, amend, roster: utf8(rosterFor(attempt)) },
        documents: [
          { path: attempt.file, size: attempt.bytes.length, read: async () => attempt.bytes },
        ],
      }),
    cli: (path) => [
      'batch',
      join(path, '../../class.csv'),
      '--documents',
      join(path, '..'),
      '--kind',
      kind,
      ...(amend ? ['--amend'] : []),
    ],
    async page(registrar) {
      await registrar.tab('Issue a class');
      await registrar.field('Kind').fill(kind);
      await registrar.page.getByRole('checkbox', { name: 'Also correct' }).setChecked(amend);
      return 'Documents';
    },
  };
}

async function manage(registrar: Visitor, kind: string) {
  await registrar.tab('Records');
  await registrar.signUntil(registrar.button(`Manage the ${kind} of ${NAME}`));
  await registrar.button(`Manage the ${kind} of ${NAME}`).click();
}

const issueWay = (kind: string) => ({
  source: 'src/office/issue.ts',
  sdk: (options) =>
    world.client.planIssue({ ...options, to: null, serial: SERIAL, name: NAME, kind }),
  cli: (path) => [
    'issue',
    path,
    '--claim-link',
    '--serial',
    SERIAL,
    '--name',
    NAME,
    '--kind',
    kind,
  ],
});

const WAYS: Record<string, Way> = {
  issuing: {
    ...issueWay('award'),
    async page(registrar) {
      await registrar.field('Student’s name').fill(NAME);
      await registrar.field('Student number').fill(SERIAL);
      await registrar.field('Kind').fill('award');
      return 'Document';
    },
  },
  replacing: {
    ...issueWay('certificate'),
    page: (registrar) =>
      manage(registrar, 'certificate').then(() => 'Document for the replacement'),
  },
  amending: {
    source: 'src/office/amend.ts',
    sdk: (options) => world.client.planAmend({ ...options, id: own.diploma }),
    cli: (path) => ['amend', own.diploma, path],
    async page(registrar) {
      await manage(registrar, 'diploma');
      await registrar.tab('Amend');
      return 'Corrected document';
    },
  },
  fulfilling: {
    source: 'src/orders/fulfilling.ts',
    sdk: (options) => world.client.orders.planFulfil({ ...options, id: own.order }),
    cli: (path) => ['orders', 'fulfil', own.order, path],
    async page(registrar) {
      await registrar.tab('Orders');
      await registrar.signUntil(registrar.button('Fulfil'));
      await registrar.button('Fulfil').click();
      return 'Transcript';
    },
  },
  'a class': classWay('award', false),
  'correcting a class': classWay('diploma', true),
};

let attempts: Attempt[];

beforeAll(async () => {
  const student = await world.funded();
  const issue = (serial: string, name: string, more = {}) =>
    world.issue({ serial, name, document: textDocument(name), ...more });
  await issue('20250042', 'Ilse Żofia Voß');
  await issue('20250078', 'Li Wei');
  const to = student.toSuiAddress();
  own.diploma = (await issue(SERIAL, NAME, { to, claims: { 'student.name': NAME } })).id;
  const { id } = await issue(SERIAL, NAME, { to, kind: 'certificate' });
  await world.client.void({ signer: world.registrar, id });
  const from = world.registrar.toSuiAddress();
  own.order = (await world.client.orders.place({ signer: student, from, reference: SERIAL })).id;
  attempts = await Promise.all(INPUTS.map(async (it) => ({ ...it, bytes: await it.make() })));
});

/** `outcomeOf` gives the error, or the warnings of the plan. */
async function tryAll(outcomeOf: (attempt: Attempt) => Promise<{ error?; warnings? }>) {
  const before = await world.balances(world.registrar);
  for (const attempt of attempts) {
    const { what, stops, warns, says } = attempt;
    const { error, warnings } = await outcomeOf(attempt);
    const found = error ? [error.problems?.[0] ?? error] : warnings;
    const expected = { code: stops ?? warns, message: expect.stringMatching(says) };
    expect
      .soft({ isStopped: !!error, found }, what)
      .toMatchObject({ isStopped: !!stops, found: [expected] });
  }
  expect(await world.balances(world.registrar)).toEqual(before);
}

async function command(args: string[]) {
  const { status, json } = await callCli(world.home.directory, [
    ...args,
    '--as',
    'registrar',
    '--json',
  ]);
  return { status, ...json };
}

describe.each(Object.entries(WAYS))('%s', (name, way) => {
  test('in the SDK', () =>
    tryAll(async (attempt) => {
      const { bytes, file, imports, isAllowed } = attempt;
      const options = {
        signer: world.registrar,
        document: { bytes, name: file },
        import: imports,
        allowMismatch: isAllowed,
      };
      return way.sdk(options, attempt).catch((error) => {
        expect(error instanceof RosterError).toBe(name.includes('class'));
        return { error };
      });
    }));

  test('on the command line', () =>
    tryAll(async (attempt) => {
      const { bytes, file, imports, isAllowed, stops, what } = attempt;
      const folder = join(world.home.directory, name, what);
      await mkdir(join(folder, 'docs'), { recursive: true });
      await writeFile(join(folder, 'class.csv'), rosterFor(attempt));
      await writeFile(join(folder, 'docs', file), bytes);
      const flags = [imports && '--import', !stops && '--dry-run', isAllowed && '--allow-mismatch'];
      const result = await command([
        ...way.cli(join(folder, 'docs', file)),
        ...flags.filter(Boolean),
      ]);
      expect(result.status, what).toBe(stops ? 2 : 0);
      return result;
    }));

  test('on the page', async () => {
    const registrar = await newVisitor();
    const { page } = registrar;
    await installWallet(page.context(), world.registrar);
    await page.goto('/registrar');
    await registrar.button('Connect Test Wallet').click();
    await registrar.heading('Office of the Registrar').waitFor();
    const field = await way.page(registrar);
    const form = page.locator('form', { has: page.getByLabel(field, { exact: true }) });
    await form.getByText(/not matched correctly|If the document names another/).click();

    await tryAll(async (attempt) => {
      const { bytes, file, imports = false, isAllowed = false } = attempt;
      await registrar.field(field).setInputFiles(upload(file, bytes));
      if (field === 'Documents') {
        await registrar.field('Roster').setInputFiles(upload('class.csv', rosterFor(attempt)));
        await registrar
          .field('Documents that may name another student')
          .fill(isAllowed ? SERIAL : '');
      } else await form.getByRole('checkbox', { name: 'I have looked' }).setChecked(isAllowed);
      await form.getByRole('checkbox', { name: 'Take the claims' }).setChecked(imports);

      const alert = form.getByRole('alert');
      const stale = await alert.elementHandles();
      await form.getByRole('button', { name: 'Review the plan and cost' }).click();
      for (const notice of stale) await page.waitForFunction((it) => !it.isConnected, notice);
      await registrar.signUntil(alert.or(registrar.heading('Review the plan')));
      // The page shows no codes.
      const shown = (message: string) => ({ code: attempt.stops ?? attempt.warns, message });
      if (await alert.isVisible()) return { error: shown(await alert.innerText()) };
      const warnings = await page.locator('.notice.caution li').allInnerTexts();
      await registrar.button('Back').click();
      return { warnings: warnings.map(shown) };
    });
  });
});

test('these are all the ways into the pipeline', async () => {
  const entering = [];
  for (const file of await readdir(join(ROOT, 'src'), { recursive: true, withFileTypes: true })) {
    const path = join(file.parentPath, file.name);
    const text = file.isFile() ? await readFile(path, 'utf8') : '';
    if (/\b(plan|planOne|runOne)\b[^;]*pipeline\/index\.ts/.test(text))
      entering.push(relative(ROOT, path));
  }
  expect(new Set(entering)).toEqual(new Set(Object.values(WAYS).map(({ source }) => source)));
});
