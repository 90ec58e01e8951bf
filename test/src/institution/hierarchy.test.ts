import { describe, expect, test } from 'vitest';
import { examine } from '../../../cli/deployment/doctor.ts';
import { chainOf, lapseOf } from '../../../src/common.ts';
import { createContext } from '../../../src/context.ts';
import type { AccreditOptions, MemberAct } from '../../../src/index.ts';
import { execute, simulate } from '../../../src/sui/execute.ts';
import { newFederation } from '../../support/federation.ts';
import { DAY, failure, textDocument, useWorld } from '../../support/world.ts';
import { testThefts } from './thefts.ts';

const world = useWorld({ oneKeyServer: true });
const [UNIVERSITY, FACULTY, REGISTRAR, DEPUTY] = [0, 1, 2, 3];

describe('scope', () => {
  const attempts: [string, Partial<AccreditOptions>, string][] = [
    [
      'any value',
      { scope: [{ property: 'graduation.year', rule: { kind: 'any' } }] },
      'out_of_scope',
    ],
    [
      'a looser shape',
      { scope: [{ property: 'graduation.year', rule: { kind: 'greaterThan', bound: 1900 } }] },
      'out_of_scope',
    ],
    [
      'a value that the federation lacks',
      { scope: [{ property: 'degree.master', rule: { kind: 'oneOf', values: ['honorary'] } }] },
      'out_of_scope',
    ],
    [
      'an empty list of values',
      { scope: [{ property: 'degree.master', rule: { kind: 'oneOf', values: [] } }] },
      'invalid_input',
    ],
    ['an empty list of properties', { scope: [] }, 'invalid_input'],
    ['an exception that is mistyped', { except: ['degree.phd '] }, 'out_of_scope'],
  ];
  test.each(attempts)('cannot be gained by asking for %s', async (_, options, code) => {
    const child = {
      holder: world.bob.toSuiAddress(),
      name: 'Child',
      right: 'attest',
      ...options,
    } as const;
    for (const signer of [world.consortium, world.faculty]) {
      await expect(world.client.accredit({ signer, ...child })).rejects.toMatchObject(
        failure(code),
      );
    }
  });

  test("and time span are inherited, cannot exceed the parent's, and end on time", async () => {
    const { client, university, issue, verdict } = await newFederation(world);
    const [school, clerk] = [await world.funded(), await world.funded()];
    const until = (await client.view.now()) + 10 * DAY;
    const scope = [
      { property: 'graduation.year', rule: { kind: 'oneOf' as const, values: [2026] } },
    ];
    await client.accredit({
      signer: university,
      holder: school.toSuiAddress(),
      name: 'School',
      right: 'accredit',
      scope,
      span: { until },
    });

    const child = {
      signer: school,
      holder: clerk.toSuiAddress(),
      name: 'Clerk',
      right: 'attest',
    } as const;
    await expect(client.accredit({ ...child, span: { until: null } })).rejects.toMatchObject(
      failure('out_of_scope', /time span/),
    );
    await expect(client.accredit({ ...child, scope: ['degree.phd'] })).rejects.toMatchObject(
      failure('out_of_scope', /wider/),
    );
    await client.accredit(child);
    await expect(
      issue({ signer: clerk, claims: { 'graduation.year': '2025' } }),
    ).rejects.toMatchObject(failure('out_of_scope'));
    const { id } = await issue({ signer: clerk, claims: { 'graduation.year': '2026' } });

    await world.control.freezeClock(until);
    await expect(issue({ signer: clerk })).rejects.toMatchObject(
      failure('not_authorized', /time span/),
    );
    expect(await verdict(id)).toBe('valid');
    const { credential } = await client.verify({ id });
    expect(credential!.chain.map(({ standing }) => standing)).toEqual([
      'active',
      'expired',
      'expired',
    ]);
  });

  test('is in force by the SDK exactly when it is by Move', async () => {
    const { client, university } = await newFederation(world);
    const [school, clerk] = [await world.funded(), await world.funded()];
    const now = await world.control.freezeClock();
    const span = { from: now + DAY, until: now + 2 * DAY };
    const member = { holder: school.toSuiAddress(), name: 'School', right: 'accredit' } as const;
    const parent = await client.accredit({ signer: university, ...member, span });
    const lapseAt = async (time: number, accreditation: number, signer = school) => {
      await world.control.freezeClock(time);
      const { id: federation, members } = await client.view.federation();
      const lapse = lapseOf(chainOf(members, members[accreditation]!), time);
      const act = client.call.checkAuthority({ actor: { federation, accreditation } });
      const context = createContext(world.sui, client.config);
      const refusal = await simulate(context, act, signer.toSuiAddress()).then(
        () => null,
        (error) => error.abort,
      );
      expect(refusal).toBe(lapse && 'ENotInForce');
      return lapse;
    };
    expect(await lapseAt(span.from - 1, parent)).toBe('not_begun');
    expect(await lapseAt(span.from, parent)).toBe(null);
    const child = await client.accredit({
      ...member,
      signer: school,
      holder: clerk.toSuiAddress(),
    });
    await client.revokeAccreditation({ signer: university, accreditation: parent });
    expect(await lapseAt(span.from, parent)).toBe('retired');
    expect(await lapseAt(span.from, child, clerk)).toBe('above');
    expect(await lapseAt(span.until, child, clerk)).toBe('expired');
  });

  test('follows properties as the cap adds and retires them', async () => {
    const { client, cap, rival, university, faculty, issue, verdict } = await newFederation(world);
    const property = { name: 'honours', rule: { kind: 'endsWith', text: 'laude' } } as const;
    await expect(client.addProperty({ signer: university, ...property })).rejects.toMatchObject(
      failure('not_authorized'),
    );
    await client.addProperty({ signer: cap, ...property });
    await client.accredit({
      signer: cap,
      holder: rival.toSuiAddress(),
      name: 'Honours Board',
      right: 'attest',
      scope: ['honours'],
    });

    const claims = { honours: 'cum laude' };
    await expect(issue({ claims })).rejects.toMatchObject(failure('out_of_scope'));
    const { id } = await issue({ signer: rival, claims });

    const delegate = async (signer: typeof cap, accreditation?: number) =>
      (await client.delegateProperty({ signer, property: 'honours', accreditation })).delegated;
    await expect(delegate(university)).rejects.toMatchObject(failure('out_of_scope'));
    await expect(delegate(rival, FACULTY)).rejects.toMatchObject(failure('not_authorized'));
    await client.revokeAccreditation({ signer: faculty, accreditation: DEPUTY });
    const clerk = { account: world.bob.toSuiAddress(), role: 'clerk', label: 'Bob' } as const;
    await client.staff.add({ signer: faculty, office: REGISTRAR, ...clerk });
    expect(await delegate(cap, FACULTY)).toEqual([UNIVERSITY, FACULTY, REGISTRAR]);
    expect(await verdict((await issue({ claims })).id)).toBe('valid');
    expect(await delegate(university)).toEqual([]);
    await client.reinstateAccreditation({ signer: faculty, accreditation: DEPUTY });
    expect(await delegate(faculty)).toEqual([DEPUTY]);

    await client.retireProperty({ signer: cap, name: 'honours' });
    await expect(issue({ signer: rival, claims })).rejects.toMatchObject(
      failure('out_of_scope', /honours .*retired/),
    );
    await client.amend({ signer: rival, id, document: textDocument('Corrected') });
    expect(await verdict(id)).toBe('valid');
  });

  test('of an account with two offices must be chosen between', async () => {
    const { client, rival, registrar, issue } = await newFederation(world);
    const accreditation = await client.accredit({
      signer: rival,
      holder: registrar.toSuiAddress(),
      name: 'Second',
      right: 'attest',
    });
    await expect(issue()).rejects.toMatchObject(
      failure('invalid_input', /several capacities.*Second/),
    );
    const { id } = await issue({ accreditation });
    expect((await client.verify({ id })).credential!.chain.map(({ name }) => name)).toEqual([
      'Rival',
      'Second',
    ]);
  });
});

describe('revoking a member', () => {
  test('by retirement stops its whole subtree and voids nothing, until an ancestor reinstates it', async () => {
    const { client, cap, university, faculty, rival, registrar, issue, verdict } =
      await newFederation(world);
    const { id } = await issue();
    const accreditation = UNIVERSITY;
    for (const signer of [rival, faculty, university, world.stranger]) {
      await expect(client.revokeAccreditation({ signer, accreditation })).rejects.toMatchObject(
        failure('not_authorized'),
      );
    }
    await client.revokeAccreditation({ signer: cap, accreditation });
    expect(await verdict(id)).toBe('valid');

    const refused = [
      () => issue(),
      () => client.revoke({ signer: registrar, id }),
      () =>
        client.accredit({
          signer: faculty,
          holder: rival.toSuiAddress(),
          name: 'New',
          right: 'attest',
        }),
      () => client.reinstateAccreditation({ signer: university, accreditation }),
      () => client.reinstateAccreditation({ signer: rival, accreditation }),
    ];
    for (const attempt of refused)
      await expect(attempt()).rejects.toMatchObject(failure('not_authorized'));

    await client.reinstateAccreditation({ signer: cap, accreditation });
    expect(await verdict((await issue()).id)).toBe('valid');
  });

  test('as compromised fails what came after, and an ancestor undoes what was done to the rest', async () => {
    const { client, university, faculty, registrar, rival, issue, verdict } =
      await newFederation(world);
    const { alice, stranger } = world;
    const { id } = await issue({ claims: { 'student.name': 'Alice' } });
    const compromisedSince = await world.control.advanceClock(DAY);

    const forged = await issue({ to: stranger.toSuiAddress() });
    await client.amend({
      signer: registrar,
      id,
      document: textDocument('Forged'),
      claims: { 'student.name': 'Mallory' },
    });
    await client.startRecovery({ signer: registrar, id, to: stranger.toSuiAddress() });
    await client.approveRecovery({ signer: faculty, id, to: stranger.toSuiAddress() });
    await world.control.advanceClock(7 * DAY);
    await client.finishRecovery({ signer: stranger, id });
    await client.revoke({ signer: registrar, id });

    await client.revokeAccreditation({
      signer: university,
      accreditation: FACULTY,
      compromisedSince,
    });
    expect(await verdict(forged.id)).toBe('issuer_compromised');
    for (const signer of [faculty, rival]) {
      await expect(client.undoCompromised({ signer, id })).rejects.toMatchObject(
        failure('not_authorized'),
      );
    }
    await client.undoCompromised({ signer: university, id });
    expect(await verdict(id)).toBe('valid');
    expect(await client.open({ signer: alice, id })).toMatchObject({
      revision: 0,
      claims: { 'student.name': 'Alice' },
    });
    await expect(client.open({ signer: stranger, id })).rejects.toMatchObject(
      failure('access_denied'),
    );
    await expect(
      client.undoCompromised({ signer: university, id: forged.id }),
    ).rejects.toMatchObject(failure('wrong_state'));
  });
});

describe('a successor', () => {
  test("starts afresh a recovery that a stolen key started, and undoes a thief's whole line", async () => {
    const { client, faculty, registrar, deputy, issue, verdict } = await newFederation(world);
    const [{ id }, voided] = [await issue(), await issue({ serial: 'V' })];
    const compromisedSince = await world.control.advanceClock(1000);
    const recovery = { id, to: world.bob.toSuiAddress() };
    await client.startRecovery({ signer: registrar, ...recovery });
    await client.approveRecovery({ signer: faculty, ...recovery });
    expect((await client.view.credential(voided.id)).recovery).toBeNull();
    await client.void({ signer: registrar, id: voided.id });
    const replacement = await issue({ serial: 'V' });
    await client.revoke({ signer: registrar, id: replacement.id });
    const stolen = { signer: faculty, accreditation: REGISTRAR };
    await client.revokeAccreditation({ ...stolen, compromisedSince });
    await client.appointSuccessor({ ...stolen, successor: DEPUTY });

    await client.startRecovery({ signer: deputy, ...recovery });
    expect((await client.view.credential(id)).recovery!.approvedAt).toBeNull();
    await client.approveRecovery({ signer: faculty, ...recovery });
    await client.startRecovery({ signer: deputy, ...recovery });
    expect((await client.view.credential(id)).recovery!.approvedAt).not.toBeNull();

    await client.admin.undo({ signer: faculty, ids: [voided.id, replacement.id] });
    expect(await verdict(voided.id)).toBe('valid');
  });

  test("gets a retired office's records, and looks after its credentials", async () => {
    const {
      id: federation,
      client,
      faculty,
      registrar,
      deputy,
      issue,
      verdict,
    } = await newFederation(world);
    const { id } = await issue({
      serial: '42',
      claims: { 'student.name': 'Alise', 'grade.gpa': 370 },
    });
    const succession = { signer: faculty, accreditation: REGISTRAR, successor: DEPUTY };
    await expect(client.appointSuccessor(succession)).rejects.toMatchObject(failure('wrong_state'));
    await client.revokeAccreditation({ signer: faculty, accreditation: REGISTRAR });
    await expect(client.revoke({ signer: deputy, id })).rejects.toMatchObject(
      failure('not_authorized'),
    );
    await client.appointSuccessor(succession);

    expect(await client.list({ signer: deputy })).toMatchObject([
      { id, serial: '42', name: 'Alise' },
    ]);
    const [forRetired] = await world
      .clientWith({ federations: [federation] })
      .list({ signer: registrar });
    expect(forRetired.serial).toBeUndefined();
    expect(await issue({ signer: deputy, serial: '42' })).toMatchObject({
      id,
      alreadyIssued: true,
    });

    await client.amend({
      signer: deputy,
      id,
      document: textDocument('Corrected'),
      claims: { 'student.name': 'Alice' },
    });
    expect((await client.open({ signer: world.alice, id })).claims).toEqual({
      'student.name': 'Alice',
      'grade.gpa': 370,
    });
    expect((await client.verify({ id })).credential!.amendedBy!.at(-1)!.name).toBe('Deputy');
    await client.revoke({ signer: deputy, id });
    expect(await verdict(id)).toBe('revoked');

    // Back in office, the registrar cannot read the successor's record, and so says it all again.
    await client.reinstateAccreditation({ signer: faculty, accreditation: REGISTRAR });
    const again = {
      signer: registrar,
      id,
      document: textDocument('Third'),
      claims: { 'grade.gpa': 380 },
    };
    await expect(client.amend(again)).rejects.toMatchObject(
      failure('invalid_claim', /: student\.name/),
    );
    await client.amend({ ...again, drop: ['student.name'] });
    expect((await client.open({ signer: world.alice, id })).claims).toEqual(again.claims);
  });

  test('inherits through a registrar who never issued, and the changes are on record', async () => {
    const { client, issue, faculty, university, rival, cap } = await newFederation(world);
    const { id } = await issue({ serial: 'A' });
    await client.revokeAccreditation({ signer: faculty, accreditation: 2 });
    await client.appointSuccessor({ signer: faculty, accreditation: 2, successor: 3 });
    await client.revokeAccreditation({ signer: university, accreditation: 3 });
    const signer = await world.funded();
    const successor = await client.accredit({
      signer: rival,
      holder: signer.toSuiAddress(),
      name: 'Archive',
      right: 'attest',
    });
    await client.appointSuccessor({ signer: cap, accreditation: 3, successor });

    expect(await client.list({ signer })).toMatchObject([{ id, serial: 'A' }]);
    expect(await issue({ signer, serial: 'A' })).toMatchObject({ id, alreadyIssued: true });
    expect(await client.view.history({ accreditation: 3 })).toMatchObject([
      { by: 0, standing: { kind: 'retired' } },
      { by: null, successor },
    ]);
  });

  test('whom an older program appointed inherits all the same, and doctor tells of it meanwhile', async () => {
    const { id: federation, client, issue, faculty, deputy } = await newFederation(world);
    const { id } = await issue({ serial: 'A' });
    await client.revokeAccreditation({ signer: faculty, accreditation: 2 });
    const { office } = await client.view.credential(id);
    const appoint = client.call.appointSuccessor({
      actor: { federation, accreditation: 1 },
      office,
      successor: 3,
      unrecorded: true,
    });
    await execute(createContext(world.sui, world.config), faculty, appoint);
    const advice = async () =>
      (await examine({ ...world.config, federations: [federation] }, { accounts: {} })).find(
        ({ check }) => check === 'Federations',
      )!.mend;
    expect(await advice()).toContain('federation migrate');
    expect(await issue({ signer: deputy, serial: 'A' })).toMatchObject({ id, alreadyIssued: true });
    expect(await advice()).toBeNull();

    // Back with its own registrar after its keeper's key was stolen, the office makes links that work.
    const compromisedSince = await world.control.advanceClock(1000);
    await world.control.advanceClock(1000);
    await client.reinstateAccreditation({ signer: faculty, accreditation: 2 });
    await client.revokeAccreditation({ signer: faculty, accreditation: 3, compromisedSince });
    const later = await issue({ to: null });
    await client.claim({ link: later.link!, to: world.bob.toSuiAddress(), payer: world.bob });
    expect(await client.view.verdict(later.id)).toBe('valid');
  });

  test('is refused a class that repeats a serial from the stolen key', async () => {
    const { client, issue, faculty, deputy: signer } = await newFederation(world);
    await issue({ serial: 'B' });
    await client.revokeAccreditation({ signer: faculty, accreditation: 2, compromisedSince: 0 });
    await client.appointSuccessor({ signer: faculty, accreditation: 2, successor: 3 });
    const { bytes } = textDocument('Diploma');
    const documents = [{ path: 'B.txt', size: bytes.length, read: async () => bytes }];
    const roster = new TextEncoder().encode('serial,name\nB,Bob');
    await expect(client.batch.plan({ signer, roster, documents })).rejects.toThrow(
      /compromised key/,
    );
  });

  test('replaces an honest degree that was issued while the key was stolen', async () => {
    const { client, faculty, deputy, issue, verdict } = await newFederation(world);
    const { id } = await issue({ serial: '43' });
    await client.revokeAccreditation({
      signer: faculty,
      accreditation: REGISTRAR,
      compromisedSince: 0,
    });
    await client.appointSuccessor({ signer: faculty, accreditation: REGISTRAR, successor: DEPUTY });
    const amending = client.amend({ signer: deputy, id, document: textDocument('Again') });
    await expect(amending).rejects.toMatchObject(failure('wrong_state', /compromised/));

    await expect(issue({ signer: deputy, serial: '43' })).rejects.toMatchObject(
      failure('already_issued', /compromised/),
    );
    await client.void({ signer: deputy, id });
    const replacement = await issue({ signer: deputy, serial: '43' });
    expect(replacement.replaces).toBe(id);
    expect(await verdict(replacement.id)).toBe('valid');
  });
});

test('an act is previewed: which verdicts change, which changes are dropped, and what is left to settle', async () => {
  const { client, university, faculty, registrar, deputy, rival, issue, verdict } =
    await newFederation(world);
  const preview = (act: MemberAct, accreditation = FACULTY, signer = university) =>
    client.admin.preview({ signer, accreditation, act });
  const [amended, untouched, suspended] = [await issue(), await issue(), await issue()];
  await client.revokeAccreditation({ signer: faculty, accreditation: DEPUTY });
  await client.reinstateAccreditation({ signer: faculty, accreditation: DEPUTY });
  await world.control.advanceClock(1000);
  const since = await client.view.now();

  await client.amend({ signer: registrar, id: amended.id, document: textDocument('Forged') });
  await client.suspend({ signer: registrar, id: suspended.id });
  const forged = await issue();
  await client.revokeAccreditation({ signer: faculty, accreditation: REGISTRAR });
  await client.appointSuccessor({ signer: faculty, accreditation: REGISTRAR, successor: DEPUTY });
  await client.revokeAccreditation({ signer: university, accreditation: REGISTRAR });

  expect(await preview({ kind: 'retire' }, DEPUTY)).toMatchObject({ credentials: 4, affected: [] });
  await expect(preview({ kind: 'retire' }, FACULTY, rival)).rejects.toMatchObject(
    failure('not_authorized'),
  );
  await expect(preview({ kind: 'retire' }, UNIVERSITY, deputy)).rejects.toMatchObject(
    failure('not_authorized'),
  );
  const declared = await preview({ kind: 'compromise', since });
  expect(declared).toMatchObject({ below: 2, credentials: 4, isComplete: true });
  expect(declared).toMatchObject({ failing: [forged.id], restored: [suspended.id], inDoubt: [] });
  expect(new Set(declared.affected)).toEqual(new Set([forged.id, suspended.id, amended.id]));
  expect(declared.changes).toMatchObject([
    { by: FACULTY, member: REGISTRAR, standing: { kind: 'retired' } },
    { by: FACULTY, member: REGISTRAR, successor: DEPUTY },
  ]);
  expect(await verdict(forged.id)).toBe('valid');

  // As a multisig or an older program dates it, with no settling.
  const actor = { federation: client.config.federations[0], accreditation: UNIVERSITY };
  const dating = client.call.declareCompromised({ actor, accreditation: FACULTY, since });
  await execute(createContext(world.sui, client.config), university, dating);
  const verdicts = () =>
    Promise.all([untouched, amended, suspended, forged].map(({ id }) => verdict(id)));
  expect(await verdicts()).toEqual(['valid', 'issuer_compromised', 'valid', 'issuer_compromised']);
  const { affected: ids } = await preview({ kind: 'undo' });
  expect(new Set(ids)).toEqual(new Set(declared.affected));
  await expect(
    client.admin.undo({ signer: university, ids: [...ids, untouched.id] }),
  ).rejects.toMatchObject(failure('wrong_state', `^${untouched.id} is refused`));
  expect(await verdict(amended.id)).toBe('issuer_compromised');
  const progress = [];
  await client.admin.undo({ signer: university, ids, onProgress: (...it) => progress.push(it) });
  expect(progress).toEqual([[3, 3]]);
  expect(await verdicts()).toEqual(['valid', 'valid', 'valid', 'issuer_compromised']);
  expect((await preview({ kind: 'undo' })).affected).toEqual([]);
  const cleared = await preview({ kind: 'reinstate' });
  expect([new Set(cleared.affected), cleared.changes]).toEqual([new Set(ids), declared.changes]);
});

testThefts(world);

test('the directory names who keeps each office, and leaves its people out', async () => {
  const { id: federation, client, faculty: signer, issue } = await newFederation(world);
  await issue();
  const holder = world.stranger.toSuiAddress();
  const actor = { federation, accreditation: FACULTY };
  const joining = client.call.addStaff({
    actor,
    office: REGISTRAR,
    account: holder,
    role: 'clerk',
  });
  await execute(createContext(world.sui, client.config), signer, joining);
  const clerk = (await client.view.memberships({ address: holder })).held[0].person!.number;
  const archive = await client.accredit({ signer, holder, name: 'Archive', right: 'attest' });
  const directory = await client.admin.directory();
  for (const of of ['children', 'descendants'] as const) {
    expect(await directory.list({ under: FACULTY, of })).toEqual([REGISTRAR, DEPUTY, archive]);
    expect(await directory.count({ under: REGISTRAR, of })).toBe(0);
  }
  const act = { kind: 'compromise', since: 0 } as const;
  expect(await client.admin.preview({ signer, accreditation: clerk, act })).toMatchObject({
    below: 0,
    credentials: 1,
    failing: [],
  });

  const keepers = async () =>
    [...(await directory.keepers([REGISTRAR, DEPUTY]))].map(([of, it]) => [of, it?.number ?? null]);
  const retire = (accreditation: number) => client.revokeAccreditation({ signer, accreditation });
  await retire(REGISTRAR);
  await client.appointSuccessor({ signer, accreditation: REGISTRAR, successor: DEPUTY });
  await retire(DEPUTY);
  expect(await keepers()).toEqual([[REGISTRAR, null]]);
  await client.appointSuccessor({ signer, accreditation: DEPUTY, successor: archive });
  expect(await keepers()).toEqual([
    [REGISTRAR, archive],
    [DEPUTY, archive],
  ]);
  await retire(archive);
  expect(await keepers()).toEqual([[REGISTRAR, null]]);
});
