// An office of three: its founder, a second registrar and a clerk.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { expect, test } from 'vitest';
import { countRequests } from '../../../bench/requests.ts';
import { memoryJournal } from '../../../src/base/journal.ts';
import { createContext } from '../../../src/context.ts';
import { actsCsv } from '../../../src/index.ts';
import { readBadgeIssuers } from '../../../src/institution/badge-issuers.ts';
import { readOrder } from '../../../src/orders/chain.ts';
import { sealTo } from '../../../src/seal/seal.ts';
import { execute } from '../../../src/sui/execute.ts';
import { identities } from '../../../src/sui/ids.ts';
import { readFederation } from '../../../src/sui/objects.ts';
import { readRequest } from '../../../src/sui/requests.ts';
import { callCli } from '../../support/cli.ts';
import { newFederation } from '../../support/federation.ts';
import { hoard } from '../../support/hoard.ts';
import { failure, textDocument, useWorld } from '../../support/world.ts';

const world = useWorld({ oneKeyServer: true, orders: true });
const OFFICE = 2;

async function team() {
  const federation = await newFederation(world);
  const { id, client, faculty, registrar: founder } = federation;
  const [second, clerk] = [await world.funded(), await world.funded()];
  const about = (person) => ({ signer: faculty, office: OFFICE, account: person.toSuiAddress() });
  const add = (person, role, label) => client.staff.add({ ...about(person), role, label });
  const old = await federation.issue({ serial: 'old', name: 'Olga Old', to: null });
  await add(founder, 'registrar', 'Fiona Founder');
  await add(second, 'registrar', 'Sam Second');
  const { person: clerksNumber } = await add(clerk, 'clerk', '=Clara Clerk');
  const fresh = (more = {}) => world.clientWith({ federations: [id], ...more });
  const { office } = await client.view.credential(old.id);
  const claim = (link) => client.claim({ link, to: world.bob.toSuiAddress(), payer: world.bob });
  return {
    ...federation,
    founder,
    second,
    clerk,
    clerksNumber,
    old,
    office,
    about,
    add,
    fresh,
    claim,
  };
}

test('colleagues share records, serials and orders, each as far as their role goes', async () => {
  const { client, faculty, rival, founder, second, clerk, old, office, about, issue, fresh } =
    await team();
  const claims = { 'student.name': 'Nia New' };
  const theirs = await issue({ signer: clerk, serial: 'new', claims, to: null });
  const { id } = theirs;
  for (const signer of [founder, second, clerk]) {
    const listed = await fresh().list({ signer });
    expect(listed.map(({ name }) => name)).toEqual(['Olga Old', 'Nia New']);
    expect((await fresh().claimLink({ signer, id })).link).toBe(theirs.link);
  }
  expect((await fresh().claimLink({ signer: second, id: old.id })).link).toBe(old.link);
  const { credential } = await client.verify({ id });
  expect(credential!.chain.map(({ name }) => name)).toEqual(['University', 'Faculty', 'Registrar']);

  const token = await (await client.staff.searchLock({ signer: second })).lock({ search: 'Zoë' });
  const searches = await fresh().staff.searchLock({ signer: clerk });
  expect(await searches.unlock(token)).toEqual({ search: 'Zoë' });
  for (const spoilt of [token.slice(0, -1), token.slice(0, -3), `${token}!`, 'AAAA', ''])
    expect(await searches.unlock(spoilt)).toBeUndefined();

  const byClerk = { signer: clerk, id };
  const refused = [
    () => client.claimLink({ ...byClerk, id: old.id }),
    () => client.claimLink({ ...byClerk, replace: true }),
    () => client.amend({ ...byClerk, document: textDocument('Other') }),
    () => client.suspend(byClerk),
    () => client.void(byClerk),
    () => client.orders.setUp({ signer: clerk, fee: '0' }),
  ];
  for (const act of refused)
    await expect(act()).rejects.toMatchObject(failure('not_authorized', /clerk/));
  for (const signer of [founder, rival]) {
    const removal = client.staff.remove({ ...about(clerk), signer });
    await expect(removal).rejects.toMatchObject(failure('not_authorized', /ancestor/));
  }

  await client.amend({ signer: second, id, document: textDocument('Corrected') });
  await client.revoke({ signer: founder, id, reason: 'misconduct' });
  await client.reinstate({ signer: faculty, id });
  expect((await client.verify({ id })).credential!.amendedBy).toBeNull();
  await expect(
    issue({ signer: second, serial: 'new', to: null, document: textDocument('Twice') }),
  ).rejects.toMatchObject(failure('already_issued', /issued by =Clara Clerk at 20/));
  await expect(
    issue({ signer: clerk, serial: 'old', to: null, document: textDocument('Twice') }),
  ).rejects.toMatchObject(failure('already_issued', /ask one of the office's registrars/));

  const voided = await issue({ serial: 'voided' });
  await client.void({ signer: second, id: voided.id });
  await expect(issue({ signer: clerk, serial: 'voided', to: null })).rejects.toMatchObject(
    failure('not_authorized', /was voided.*clerk/),
  );

  await client.orders.setUp({ signer: second, fee: '0' });
  const order = { signer: world.alice, from: office };
  const [first, other] = [
    await client.orders.place({ ...order, reference: 'A-1' }),
    await client.orders.place({ ...order, reference: 'A-2' }),
  ];
  expect(await fresh().orders.queue({ signer: clerk })).toMatchObject([{ reference: 'A-1' }, {}]);
  const fulfil = (signer, id, text = 'T') =>
    fresh().orders.fulfil({ signer, id, identityConfirmed: true, document: textDocument(text) });
  await fulfil(clerk, first.id);
  await expect(fulfil(second, first.id, 'Other')).rejects.toMatchObject(
    failure('already_issued', /order was already fulfilled by =Clara Clerk/),
  );
  await expect(client.orders.decline({ signer: clerk, id: other.id })).rejects.toMatchObject(
    failure('not_authorized', /clerk/),
  );
  await expect(client.orders.decline({ signer: second, id: first.id })).rejects.toMatchObject(
    failure('wrong_state', /fulfilled by =Clara Clerk/),
  );
  await client.orders.decline({ signer: second, id: other.id });
  await expect(fulfil(clerk, other.id)).rejects.toMatchObject(
    failure('wrong_state', /refunded by Sam Second/),
  );

  const told = async (signer) =>
    (await fresh().history({ id, signer })).events.map(({ act, label }) => `${act} ${label}`);
  const named = [
    'issue =Clara Clerk',
    'amend Sam Second',
    'revoke Fiona Founder',
    'reinstate Faculty',
  ];
  expect(await told(clerk)).toEqual(named);
  expect(await told(faculty)).toEqual(named);
  expect(await told(rival)).toEqual(
    ['issue', 'amend', 'revoke'].map((act) => `${act} Registrar`).concat('reinstate Faculty'),
  );

  const acts = await fresh().staff.acts({ signer: second });
  expect(acts.map(({ act, label, name }) => [act, label, name ?? ''].join('|'))).toEqual([
    'issue|Fiona Founder|Olga Old',
    'add_staff|Faculty|Sam Second',
    'add_staff|Faculty|=Clara Clerk',
    ...named.map((it) => `${it.replace(' ', '|')}|Nia New`),
    'issue|Fiona Founder|',
    'void|Sam Second|',
    'set_fee|Sam Second|',
    'issue|=Clara Clerk|',
    'decline_order|Sam Second|',
  ]);
  const period = { signer: second, from: acts[3]!.at, until: acts[5]!.at };
  const csv = await actsCsv(await client.staff.acts(period));
  expect(csv.trim().split('\r\n')).toHaveLength(3);
  expect(csv).toContain(`"issue","'=Clara Clerk","clerk"`);
});

test('of two colleagues who issue one serial at once, the second is told who was first', async () => {
  const { second, clerk, about, founder, client, fresh } = await team();
  // Both find the office's secret out of date, too.
  await client.staff.remove(about(founder));
  const journal = memoryJournal();
  const plans = [];
  for (const signer of [second, clerk]) {
    const client = fresh({ journal });
    const document = textDocument(signer.toSuiAddress());
    plans.push({
      client,
      plan: await client.planIssue({ signer, serial: 'S', to: null, document }),
    });
  }
  const runs = await Promise.allSettled(
    plans.map(({ client, plan }) => client.batch.run({ plan })),
  );
  const winner = runs.findIndex(({ status }) => status === 'fulfilled');
  expect(runs[1 - winner]).toMatchObject({
    reason: failure('already_issued', `meanwhile by ${['Sam Second', '=Clara Clerk'][winner]} at`),
  });
  expect(await fresh().list({ signer: clerk })).toMatchObject([{ serial: 'old' }, { serial: 'S' }]);
});

test('a leaver who keeps every key opens nothing that is sealed afterwards', async () => {
  const scene = await team();
  const { id, client, founder, second, clerk, clerksNumber, old, office, about, issue, fresh } =
    scene;
  await client.orders.setUp({ signer: founder, fee: '0' });
  const clerks = await issue({ signer: clerk, to: null });
  const context = createContext(world.sui, { ...world.config, federations: [id] });
  const hoards = [];
  let earlier = clerks.id;
  for (const leaver of [founder, clerk]) {
    const kept = await hoard(world, leaver, office, [OFFICE, clerksNumber]);
    hoards.push(kept);
    expect(await kept.knows(clerks.id)).toEqual(['record', 'claims', 'link']);
    expect(await kept.knows(leaver === clerk ? earlier : old.id)).toEqual(
      leaver === clerk ? ['record', 'claims'] : ['record', 'claims', 'link'],
    );
    const issuers = [...(await readBadgeIssuers(context)).keys()];

    // They leave while a colleague's run, which has the former secrets, is under way.
    const journal = memoryJournal();
    const set = async (key, value) => {
      if (key.startsWith('quilt-')) await client.staff.remove(about(leaver));
      return journal.set(key, value);
    };
    const document = textDocument('Diploma');
    const request = { signer: second, to: null, serial: `after ${hoards.length}`, document };
    await expect(fresh({ journal: { ...journal, set } }).issue(request)).rejects.toMatchObject(
      failure('wrong_state', /has left the office/),
    );
    await expect(issue({ signer: leaver })).rejects.toMatchObject(
      failure('not_authorized', /no longer works/),
    );
    expect(await fresh().list({ signer: leaver })).toEqual([]);

    ({ id: earlier } = await fresh({ journal }).issue(request));
    const placed = await client.orders.place({
      signer: world.alice,
      from: office,
      reference: request.serial,
    });
    const asker = await world.funded();
    await client.recoveries.ask({ signer: asker, office, name: 'Z', serial: 'Z', contact: 'z' });
    const sealed = [
      (await readOrder(context, placed.id)).order.reference,
      (await readRequest(context, office, asker.toSuiAddress()))!.content,
    ];
    const [signsWith] = [...(await readBadgeIssuers(context)).keys()].filter(
      (it) => !issuers.includes(it),
    );
    expect(signsWith).toMatch(/^did:key/);
    for (const { opens, knows, signsAs } of hoards) {
      expect(await Promise.all(sealed.map(opens))).toEqual([false, false]);
      expect(await knows(earlier)).toEqual([]);
      expect(await signsAs()).not.toContain(signsWith);
    }
  }

  const signer = second;
  expect(await fresh().orders.queue({ signer })).toMatchObject([
    { reference: 'after 1' },
    { reference: 'after 2' },
  ]);
  expect(await issue({ signer, serial: 'old', name: 'Olga Old', to: null })).toMatchObject({
    link: old.link,
    warnings: [{}, { message: expect.stringContaining('by Fiona Founder') }],
  });
  expect(await client.staff.doubtfulLinks({ signer })).toMatchObject([
    { name: 'Olga Old', state: 'known' },
    { id: clerks.id, state: 'known' },
  ]);
  await scene.claim(clerks.link);
  expect(await scene.verdict(clerks.id)).toBe('valid');
  const [{ link }] = await client.claimLinks({ signer, id: [old.id], replace: true });
  expect(await hoards[0].knows(old.id)).toEqual(['record', 'claims']);
  expect(await client.staff.doubtfulLinks({ signer })).toEqual([]);
  await scene.claim(link);
});

test("a theft fails one person's acts, and ends the links that their key could make", async () => {
  const { client, founder, second, clerk, old, about, issue, verdict, claim, fresh } = await team();
  const cache = memoryJournal();
  const clerks = await issue({ signer: clerk, to: null });
  const [waiting, taken] = [
    await issue({ signer: second, to: null }),
    await issue({ signer: second, to: null }),
  ];
  const compromisedSince = await world.control.advanceClock(1000);
  const [forged, honest] = [await issue({ signer: clerk }), await issue({ signer: second })];
  await client.revoke({ signer: founder, id: honest.id });
  await claim(taken.link);
  await fresh({ cache }).list({ signer: second });

  expect(await client.staff.remove({ ...about(clerk), compromisedSince })).toMatchObject({
    failing: [forged.id],
    inDoubt: [],
    linksEnded: [clerks.id],
  });
  await expect(claim(clerks.link)).rejects.toMatchObject(failure('link_ended'));
  expect(await client.batch.linkStates([clerks.link])).toMatchObject([{ state: 'replaced' }]);
  const later = await issue({ signer: second, to: null });

  const founders = await client.staff.remove({ ...about(founder), compromisedSince });
  expect(founders.inDoubt).toEqual([taken.id]);
  const ended = [old.id, clerks.id, waiting.id, later.id];
  expect(founders.linksEnded.toSorted()).toEqual(ended.toSorted());
  const listed = await fresh({ cache }).list({ signer: second });
  expect(listed.slice(3, 6).map((it) => it.verdict)).toEqual([
    'holder_unconfirmed',
    'issuer_compromised',
    'valid',
  ]);
  const doubtful = await fresh({ cache }).staff.doubtfulLinks({ signer: second });
  expect(doubtful.map(({ id, state }) => state === 'ended' && id).sort()).toEqual(ended.toSorted());
  expect((await client.history({ id: honest.id })).events).toMatchObject([
    { counts: true },
    { counts: false },
  ]);

  const links = await client.claimLinks({ signer: second, id: ended });
  await claim(links[0]!.link);
  expect(await verdict(links[0]!.id)).toBe('valid');
  await client.staff.reinstate(about(founder));
  expect([await verdict(honest.id), await verdict(taken.id)]).toEqual(['revoked', 'valid']);
});

test('what a stolen key left behind neither sells nor stops the office', async () => {
  const scene = await team();
  const { id, client, founder, second, clerk, clerksNumber, office, about, issue, fresh } = scene;
  await client.orders.setUp({ signer: founder, fee: '0' });
  const compromisedSince = await world.control.advanceClock(1000);
  await client.orders.setUp({ signer: second, payee: world.bob.toSuiAddress() });
  const context = createContext(world.sui, { ...world.config, federations: [id] });
  const unknown = new Uint8Array(33).fill(9);
  const sealedSecret = await sealTo(
    context,
    await readFederation(context, id),
    identities.office(office),
    unknown,
  );
  const actor = { federation: id, accreditation: clerksNumber };
  await execute(
    context,
    clerk,
    context.call.addOfficeSecret({ actor, office, generation: 7, sealedSecret }),
  );

  expect(await client.staff.remove({ ...about(second), compromisedSince })).toMatchObject({
    warnings: [{ code: 'till_in_doubt' }],
  });
  const place = () => fresh().orders.place({ signer: world.alice, from: office, reference: 'A' });
  await expect(place()).rejects.toThrow(/not taking orders/);
  expect(await fresh().orders.setUp({ signer: founder, fee: '0' })).toMatchObject({ payee: null });
  await place();
  expect(await fresh().list({ signer: founder })).toMatchObject([{ serial: 'old' }]);

  // Whoever is removed during an alarm does not come back when it is cleared.
  await client.staff.remove(about(second));
  await client.staff.reinstate(about(second));
  await expect(issue({ signer: second })).rejects.toMatchObject(
    failure('not_authorized', /no longer works/),
  );
  await client.orders.setUp({ signer: scene.deputy, fee: '0' });
  await client.staff.add({ ...about(second), office: 3, role: 'registrar' });
  expect(await fresh().orders.queue({ signer: second })).toEqual([]);
});

test('an action takes no more requests in an office of 60 that has had 20 leavers', async () => {
  const { id, client, faculty, second, clerk, issue, about } = await team();
  const scene = { ...world, config: { ...world.config, federations: [id] } };
  const [cache, actor] = [memoryJournal(), { federation: id, accreditation: 1 }];
  async function counts(serial: string) {
    const request = { to: null, serial, document: textDocument('Diploma') };
    const { id } = await issue({ signer: clerk, to: null });
    await countRequests(scene, (it) => it.list({ signer: clerk }), cache);
    const actions = [
      (it) => it.issue({ ...request, signer: clerk }),
      (it) => it.list({ signer: second, serial }),
      (it) => it.claimLink({ signer: second, id }),
      (it) => it.suspend({ signer: second, id }),
      (it) => it.history({ signer: second, id }),
    ];
    const counted = [];
    for (const action of actions) counted.push(await countRequests(scene, action, cache));
    return counted;
  }
  const passer = Ed25519Keypair.generate();
  await client.staff.add({ ...about(passer), role: 'clerk' });
  await client.staff.remove(about(passer));
  const few = await counts('few');

  await execute(createContext(world.sui, world.config), faculty, (tx) => {
    for (let index = 0; index < 76; index++) {
      const account = Ed25519Keypair.generate().toSuiAddress();
      const person = client.call.addStaff({ actor, office: OFFICE, account, role: 'clerk' })(tx);
      if (index < 19) client.call.removeStaff({ actor, person })(tx);
    }
  });
  const staff = await client.staff.list({ signer: clerk });
  expect(staff.filter(({ leftAt }) => leftAt === null)).toHaveLength(60);
  expect(await counts('many')).toEqual(few);
});

test('on the command line, a clerk may be the first to issue, and an office outlives its founder', async () => {
  const cli = (line: string, ...more: string[]) =>
    callCli(world.home.directory, [...line.split(' '), ...more]);
  const added = await cli(
    'staff add bob --office registrar --role clerk --as faculty --label',
    'Bob Ng',
  );
  expect(added.stdout).toBe('Bob Ng is a clerk of office #2.\n');
  const { id } = await world.issue({ signer: world.bob, name: 'Alice', to: null });
  expect((await cli('federation revoke bob --as faculty')).stderr).toMatch(/staff remove/);
  expect((await cli('staff add bob --office 99 --role clerk --as faculty')).stderr).toMatch(
    /no accreditation number 99/,
  );
  await cli('staff add bob --office 2 --role registrar --as faculty');
  await cli('staff remove registrar --office 2 --as faculty');
  expect((await cli(`suspend ${id} --as bob`)).status).toBe(0);
  expect((await cli(`reinstate ${id} --as registrar`)).status).toBe(1);
  expect((await cli('staff remove alice --office 2 --as faculty')).stderr).toMatch(/never worked/);
  expect((await cli('staff add alice --office faculty --role clerk --as university')).status).toBe(
    2,
  );

  const { json: people } = await cli('staff list --json --as faculty');
  expect(people.map(({ label, role, leftAt }) => [label, role, leftAt !== null])).toEqual([
    [null, 'registrar', true],
    ['Bob Ng', 'clerk', true],
    ['Bob Ng', 'registrar', false],
  ]);
  expect((await cli(`history ${id} --json --as bob`)).json.events).toMatchObject([
    { act: 'issue', label: 'Bob Ng', role: 'clerk', at: expect.any(Number) },
    { act: 'suspend', label: 'Bob Ng', role: 'registrar' },
  ]);
  await cli('history --out acts.csv --as bob');
  const csv = await readFile(join(world.home.directory, 'acts.csv'), 'utf8');
  expect(csv.match(/(?<=Z",")\w+/g)).toEqual([
    'set_fee',
    'add_staff',
    'issue',
    'remove_staff',
    'add_staff',
    'remove_staff',
    'suspend',
  ]);
  expect((await cli('staff links --replace new.csv --json --as bob')).json.replaced).toBe(1);
  expect((await cli('staff links --as bob')).stdout).toBe('No claim link needs replacing.\n');
});
