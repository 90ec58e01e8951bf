// Whatever a parser is given, it returns or throws a SheepskinError. For a longer search:
//
//     FUZZ_RUNS=100000 FUZZ_SEED=7 npm test -- test/formats/fuzz
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import * as fc from 'fast-check';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { parseRule, parseTime } from '../../cli/arguments.ts';
import { randomBytes, sha256, toBase64Url, utf8 } from '../../src/base/bytes.ts';
import { parseDuration } from '../../src/base/input.ts';
import { deriveKey, lock } from '../../src/base/symmetric.ts';
import { issueSdJwt, readSdJwt } from '../../src/claims/sd-jwt.ts';
import { present } from '../../src/claims/selection.ts';
import { createContext } from '../../src/context.ts';
import { inboxKeys, keysOf, openAnswer, sealAnswer } from '../../src/formats/answer.ts';
import { decodeBackup, encodeBackup } from '../../src/formats/backup.ts';
import { decodeBundle, encodeBundle } from '../../src/formats/bundle.ts';
import {
  formatRequestLink,
  lockRequest,
  parseRequestLink,
  unlockRequest,
} from '../../src/formats/inbox-request.ts';
import { formatLink, granteeOf, parseLink } from '../../src/formats/link.ts';
import { decodeNote, encodeNote } from '../../src/formats/note.ts';
import { parseProof, readKeyBinding } from '../../src/formats/proof.ts';
import { lockTerms, unlockTerms } from '../../src/formats/terms.ts';
import {
  parseClaimLink,
  parseNetworkConfig,
  SheepskinError,
  suiClientFor,
} from '../../src/index.ts';
import { readTranscript } from '../../src/transcripts/read.ts';
import { isSignedBy } from '../../src/sui/signatures.ts';
import { read as readRoster } from '../src/roster/support.ts';
import { BADGE, FILES, jwt } from '../src/transcripts/files.ts';

const settings = {
  numRuns: Number(process.env.FUZZ_RUNS ?? 300),
  seed: Number(process.env.FUZZ_SEED ?? 1),
};
const stored = unzipSync(readFileSync(join(import.meta.dirname, 'fixtures/v1.zip')));
const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
const config = JSON.parse(text(stored['home/config.json']));
const ID = `0x${'ab'.repeat(32)}`;

/** Random bytes seldom get past a parser's first check, so most inputs are a good one, spoiled. */
function near(good: Uint8Array) {
  const junk = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom('~', '.', '"', ',', '\n', '#', '-', '9').map(utf8),
  );
  const edit = fc.tuple(
    fc.nat(good.length),
    fc.oneof({ weight: 9, arbitrary: fc.nat(4) }, fc.nat(good.length)),
    junk,
  );
  const spoiled = fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      Uint8Array.from(
        edits.reduce((bytes, [at, cut, insert]) => bytes.toSpliced(at, cut, ...insert), [...good]),
      ),
    );
  return fc.oneof({ weight: 9, arbitrary: spoiled }, fc.uint8Array());
}

function workbook() {
  const book = XLSX.utils.book_new();
  XLSX.utils.book_append_sheet(
    book,
    XLSX.utils.aoa_to_sheet([
      ['serial', 'name'],
      ['007', 'Alice'],
    ]),
  );
  return new Uint8Array(XLSX.write(book, { type: 'array', bookType: 'xlsx', compression: false }));
}

async function readProof(bytes: Uint8Array) {
  const proof = parseProof(text(bytes));
  const signed = readKeyBinding(proof);
  if (signed) await isSignedBy(createContext(suiClientFor(config), config), signed, ID);
  return readSdJwt(proof.presentation);
}

const KEY = new Uint8Array(32).fill(7);
const inbox = await inboxKeys(KEY);
const address = { inbox: toBase64Url(KEY), digest: toBase64Url(KEY) };
const answer = {
  secret: address.inbox,
  workerKey: address.inbox,
  of: { ids: [ID] },
  reference: 'APP-1',
};
const asked = {
  name: 'Acme',
  purpose: 'A post',
  originals: true,
  kinds: ['diploma'],
  maxAgeMs: 1,
  durationMs: 1,
  createdAt: 1,
  publicKey: inbox.publicKey,
};
const request = await lockRequest(asked);
const terms = {
  recipient: 'Acme',
  purpose: null,
  download: true,
  show: null,
  visits: null,
  pin: null,
  log: null,
  answer: { request: address, reference: 'APP-1' },
};

/** Anyone can encrypt anything as a request, so its JSON is spoiled too. */
async function readRequest(json: Uint8Array) {
  const digest = await sha256(json);
  return unlockRequest(toBase64Url(digest), await lock(deriveKey(digest, 'request key'), '', json));
}

/** One answer that threw would stop a whole inbox, so not even a typed error will do. */
async function readAnswer(sealed: Uint8Array) {
  const opening = openAnswer(inbox, 'r', sealed).then((it) => it && granteeOf(keysOf(it)));
  await expect(opening).resolves.not.toBeNull();
}

async function readAnswerJson(json: Uint8Array) {
  const contents = await new Response(text(json)).json().catch(() => text(json));
  return readAnswer(await sealAnswer(inbox.publicKey, 'r', contents));
}

const TARGETS: [string, Uint8Array, (bytes: Uint8Array) => unknown][] = [
  ['bundle', stored['bundle.bin'], (bytes) => readSdJwt(decodeBundle(bytes).sdJwt)],
  ['link', stored['link.txt'], (bytes) => parseLink(text(bytes))],
  ['claim link', stored['claim-link.txt'], (bytes) => parseClaimLink(text(bytes))],
  ['proof', stored['proof.txt'], readProof],
  ['backup', stored['backup.zip'], decodeBackup],
  ['note', encodeNote({ secret: new Uint8Array(32), link: null }), decodeNote],
  [
    'request link',
    utf8(formatRequestLink('https://diplomas.example.edu', address)),
    (bytes) => parseRequestLink(text(bytes)),
  ],
  ['request', request.locked, (bytes) => unlockRequest(request.digest, bytes)],
  ["request's JSON", utf8(JSON.stringify({ version: 1, ...asked, salt: '' })), readRequest],
  ['answer', await sealAnswer(inbox.publicKey, 'r', answer), readAnswer],
  ["answer's JSON", utf8(JSON.stringify(answer)), readAnswerJson],
  ["consent's terms", await lockTerms(KEY, null, terms), (bytes) => unlockTerms(KEY, ID, bytes)],
  [
    'CSV roster',
    utf8('Class of 2026\nStudent No;Name;GPA\n007;"Ada; L";3,7\n008;Bo;4\n'),
    readRoster,
  ],
  ['workbook roster', workbook(), readRoster],
  ['duration', utf8('1d12h'), (bytes) => parseDuration(text(bytes))],
  ['time', utf8('2027-03-01T14:30:05+02:00'), (bytes) => parseTime(text(bytes), 0)],
  ['rule', utf8('one-of:1,2'), (bytes) => parseRule(text(bytes))],
  ...Object.entries({ ...FILES, JWT: jwt(BADGE) }).map(
    ([format, file]): (typeof TARGETS)[number] => [`${format} file`, utf8(file), readTranscript],
  ),
];

async function failsCleanly(parse: () => unknown) {
  try {
    await parse();
  } catch (error) {
    expect(error).toBeInstanceOf(SheepskinError);
  }
}

describe('bad input gets a typed error', () => {
  test.each(TARGETS)('%s', { timeout: 3_600_000 }, async (_, good, parse) => {
    await parse(good);
    await fc.assert(
      fc.asyncProperty(near(good), (bytes) => failsCleanly(() => parse(bytes))),
      settings,
    );
  });

  test('configuration', async () => {
    const paths = Object.entries(config).flatMap(([key, value]) => [
      [key],
      ...(typeof value === 'object' ? Object.keys(value!).map((inner) => [key, inner]) : []),
    ]);
    const value = fc.oneof(fc.jsonValue(), fc.constant(undefined), fc.webUrl());
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...paths), value, ([key, inner], wrong) => {
        const changed = {
          ...config,
          [key]: inner === undefined ? wrong : { ...config[key], [inner]: wrong },
        };
        return failsCleanly(() => [parseNetworkConfig(changed), parseNetworkConfig(wrong)]);
      }),
      settings,
    );
  });
});

describe('what is written is read back', () => {
  const bytes32 = fc.uint8Array({ minLength: 32, maxLength: 32 });
  const id = bytes32.map((bytes) => `0x${Buffer.from(bytes).toString('hex')}`);

  test('a link, also as a mail program leaves it', async () => {
    const parts = fc.record({
      ids: fc.array(id, { minLength: 1, maxLength: 8 }),
      secret: bytes32,
      workerKey: bytes32,
    });
    await fc.assert(
      fc.asyncProperty(parts, fc.integer({ min: 20, max: 80 }), async (link, width) => {
        const workerUrl = 'https://diplomas.example.edu';
        const wrapped = formatLink({ ...link, workerUrl }).replace(
          new RegExp(`.{${width}}`, 'g'),
          '$&\r\n',
        );
        expect(parseLink(` <${wrapped}>.`)).toMatchObject({ ...link, workerUrl });
      }),
      settings,
    );
  });

  test('a bundle and a backup, under any file name', async () => {
    const bundle = fc.record({ sdJwt: fc.string(), document: fc.uint8Array({ minLength: 1 }) });
    await fc.assert(
      fc.asyncProperty(
        bundle,
        fc.string({ unit: 'grapheme', minLength: 1 }),
        async (contents, name) => {
          expect(decodeBundle(encodeBundle(contents))).toEqual(contents);
          const backup = { ...contents, id: ID, revision: 3 };
          expect(decodeBackup(encodeBackup(backup, name))).toEqual(backup);
        },
      ),
      settings,
    );
  });

  test('any claim, and a presentation of it shows no other', async () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(fc.string({ unit: 'grapheme' }), fc.nat(), fc.boolean(), fc.constant(null)),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(fc.constantFrom('code', 'a.b', '成績', '0'), tie('value'), {
          noNullPrototype: true,
        }),
      ),
    }));
    const document = { name: 'a', media_type: 'text/plain', sha256: '00', earlier: [] };
    await fc.assert(
      fc.asyncProperty(value, value, async (shown, hidden) => {
        const claims = { 'transcript.courses': shown, 'grade.gpa': hidden };
        const sdJwt = await issueSdJwt(
          randomBytes(32),
          { office: ID, id: ID, revision: 0 },
          { serial: '1', claims, document },
        );
        expect(readSdJwt(sdJwt).claims).toEqual(claims);
        expect(readSdJwt(await present(sdJwt, ['transcript'])).claims).toEqual({
          'transcript.courses': shown,
        });
      }),
      { ...settings, numRuns: settings.numRuns / 3 },
    );
  });
});
