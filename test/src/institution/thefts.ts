// What dating and clearing a theft does, through the SDK and real key servers. `test/standing` has the rule itself.
// hierarchy.test.ts runs these in its own world.
import { describe, expect, test } from 'vitest';
import { newFederation } from '../../support/federation.ts';
import { keyIsReleased } from '../../support/seal.ts';
import { DAY, failure, textDocument, type World } from '../../support/world.ts';

const [REGISTRAR, DEPUTY] = [2, 3];
const EPOCH = 14 * DAY;

export function testThefts(world: World) {
  async function scene() {
    const federation = await newFederation(world);
    const { client, faculty } = federation;
    const own = { signer: faculty, accreditation: REGISTRAR };
    return {
      ...federation,
      own,
      steal: () => world.control.advanceClock(1000),
      date: (compromisedSince: number) => client.revokeAccreditation({ ...own, compromisedSince }),
      succeed: () => client.appointSuccessor({ ...own, successor: DEPUTY }),
    };
  }

  describe('a theft', () => {
    test('puts keys right as it is dated, and again as it is cleared', async () => {
      const { client, registrar: signer, own, issue, verdict, steal, date } = await scene();
      const { alice, employer } = world;
      const [voided, revoked] = [(await issue({ serial: 'V' })).id, (await issue()).id];
      await client.grant({
        signer: alice,
        id: revoked,
        to: employer.toSuiAddress(),
        duration: '7d',
      });
      await client.revoke({ signer, id: revoked, reason: 'misconduct' });
      const since = await steal();
      await client.reinstate({ signer, id: revoked });
      await client.void({ signer, id: voided });
      const forged = (await issue({ serial: 'V', to: world.bob.toSuiAddress() })).id;
      const state = async () => [
        await Promise.all([voided, forged, revoked].map(verdict)),
        await keyIsReleased(world, alice, voided),
        await keyIsReleased(world, employer, revoked),
      ];
      const asTheKeyLeftIt = [['voided', 'valid', 'valid'], false, true];
      expect(await state()).toEqual(asTheKeyLeftIt);

      for (let round = 0; round < 2; round++) {
        expect(new Set((await date(since)).settled)).toEqual(new Set([voided, forged, revoked]));
        expect(await state()).toEqual([['valid', 'issuer_compromised', 'revoked'], true, false]);
        expect((await client.settle({ ...own, signer: world.bob })).settled).toEqual([]);
        await client.reinstateAccreditation(own);
        expect(await state()).toEqual(asTheKeyLeftIt);
      }
    });

    test('is previewed with each line that the thief replaced, and only the unsanctioned come back', async () => {
      const { client, cap, registrar: signer, own, issue, steal } = await scene();
      const serials = ['A', 'B', 'C'];
      const [originals, forged] = [[], []];
      for (const serial of serials) originals.push((await issue({ serial })).id);
      const since = await steal();
      await client.void({ signer, id: originals });
      for (const serial of serials) forged.push((await issue({ serial })).id);
      await client.suspend({ signer: cap, id: forged[1] });
      const preview = await client.admin.preview({ ...own, act: { kind: 'compromise', since } });
      expect(new Set(preview.restored)).toEqual(new Set([originals[0], originals[2]]));
      expect(new Set(preview.failing)).toEqual(new Set(forged));
    });

    test("leaves a line that a successor can void and replace, with the thief's replacement still closed", async () => {
      const { client, registrar, deputy, issue, verdict, steal, date, succeed } = await scene();
      const original = (await issue({ serial: 'V' })).id;
      const since = await steal();
      await client.void({ signer: registrar, id: original });
      const forged = (await issue({ serial: 'V', to: world.bob.toSuiAddress() })).id;
      await date(since);
      await succeed();

      const again = { signer: deputy, serial: 'V' };
      expect(await issue(again)).toMatchObject({ id: original, alreadyIssued: true });
      await client.void({ signer: deputy, id: original, reason: 'issued_in_error' });
      const honest = (await issue(again)).id;
      expect(await Promise.all([original, forged, honest].map(verdict))).toEqual([
        'voided',
        'issuer_compromised',
        'valid',
      ]);
    });

    test('that is cleared leaves a retirement, and its successor, in place', async () => {
      const { client, registrar, deputy, own, issue, steal, date, succeed } = await scene();
      const { id } = await issue();
      await client.revokeAccreditation(own);
      await succeed();
      await date(await steal());
      await client.reinstateAccreditation(own);
      const fresh = world.clientWith({ federations: client.config.federations });
      expect((await fresh.list({ signer: registrar })).map((it) => it.serial)).toEqual([undefined]);
      expect(await fresh.list({ signer: deputy })).toMatchObject([{ id, serial: 'F-1' }]);
    });

    test('accuses no diploma that was claimed afterwards, and the successor confirms or replaces its holder', async () => {
      const { client, deputy, own, issue, verdict, steal, date, succeed } = await scene();
      const [ada, ben, thief] = await Promise.all([1, 2, 3].map(() => world.funded()));
      const issued = [];
      for (let count = 0; count < 4; count++) issued.push(await issue({ to: null }));
      const claim = (link, payer) => client.claim({ link, payer, to: payer.toSuiAddress() });
      await claim(issued[0].link, ada);
      const since = await steal();
      for (const [at, signer] of [ada, ben, thief].entries())
        await claim(issued[at + 1].link, signer);
      const [early, adas, bens, stolen] = issued.map(({ id }) => id);

      const preview = await client.admin.preview({ ...own, act: { kind: 'compromise', since } });
      expect(preview).toMatchObject({ affected: [], failing: [] });
      expect(new Set(preview.inDoubt)).toEqual(new Set([adas, bens, stolen]));
      await date(since);
      expect(await client.verify({ id: adas })).toMatchObject({
        verdict: 'holder_unconfirmed',
        explanation: expect.stringContaining('says nothing against the graduate'),
      });
      const hers = (await client.list({ signer: ada })).map((it) => [it.id, it.verdict]);
      expect(Object.fromEntries(hers)).toEqual({ [early]: 'valid', [adas]: 'holder_unconfirmed' });
      await expect(client.open({ signer: ada, id: adas })).rejects.toMatchObject(
        failure('access_denied', /Ask your registrar to confirm you/),
      );
      await expect(client.erase({ signer: thief, id: stolen })).rejects.toThrow();

      await succeed();
      await expect(client.confirmHolders({ signer: ada, id: [adas] })).rejects.toMatchObject(
        failure('not_authorized'),
      );
      expect(
        await client.confirmHolders({ signer: deputy, id: [early, adas, bens] }),
      ).toMatchObject({
        confirmed: [{ id: adas, holder: ada.toSuiAddress() }, { id: bens }],
        unchanged: [early],
      });
      await claim(
        (await client.claimLink({ signer: deputy, id: stolen, replace: true })).link,
        ben,
      );
      expect(await Promise.all([adas, bens, stolen].map(verdict))).toEqual(Array(3).fill('valid'));
      expect(await keyIsReleased(world, ada, adas)).toBe(true);
      expect(await keyIsReleased(world, thief, stolen)).toBe(false);
    });

    test('ends claim links, which a successor replaces together, and an amendment of theirs hides no student after a false alarm', async () => {
      const { client, registrar, deputy, own, issue, steal, date, succeed } = await scene();
      const old = [await issue({ to: null }), await issue({ to: null })];
      const id = old.map((it) => it.id);
      await date(await steal());
      await succeed();
      const again = await issue({ signer: deputy, to: null, serial: 'F-1' });
      const links = (await client.claimLinks({ signer: deputy, id })).map(({ link }) => link);
      expect(links[0]).toBe(again.link);
      expect(await client.claimLinks({ signer: deputy, id })).toMatchObject(
        links.map((link) => ({ link })),
      );
      const claim = (link) =>
        client.claim({ link, payer: world.bob, to: world.bob.toSuiAddress() });
      await expect(claim(old[0].link)).rejects.toMatchObject(failure('link_ended'));
      for (const link of links) await claim(link);

      await client.amend({ signer: deputy, id: id[0], document: textDocument('Corrected') });
      await client.reinstateAccreditation(own);
      const fresh = world.clientWith({ federations: client.config.federations });
      expect(await fresh.list({ signer: registrar, search: 'F-1' })).toMatchObject([{ id: id[0] }]);
    });

    test('that is dated long after an amendment and a void finds the honest documents still stored', async () => {
      const { client, registrar: signer, issue, steal, date } = await scene();
      const document = textDocument('Honest');
      const ids = [
        (await issue({ document, epochs: 2 })).id,
        (await issue({ document, epochs: 2 })).id,
      ];
      const since = await steal();
      await client.amend({ signer, id: ids[0], document: textDocument('Forged'), epochs: 2 });
      await client.void({ signer, id: ids[1] });
      await client.storage.renew({ signer, epochs: 10 });
      await world.control.advanceClock(4 * EPOCH);
      await date(since);
      for (const id of ids) {
        expect((await client.open({ signer: world.alice, id })).bytes).toEqual(document.bytes);
      }
    });
  });

  test('another reason is recorded, the same one changes nothing, and only a sanction can be lifted', async () => {
    const { client, registrar: signer, issue } = await scene();
    const { id } = await issue();
    await expect(client.reinstate({ signer, id })).rejects.toMatchObject(failure('wrong_state'));
    await client.revoke({ signer, id, reason: 'issued_in_error' });
    const restate = () => client.revoke({ signer, id, reason: 'misconduct' });
    expect(await restate()).toMatchObject({ changed: [id], unchanged: [] });
    expect((await client.verify({ id })).credential.reason).toBe('misconduct');
    expect(await restate()).toMatchObject({ changed: [], unchanged: [id] });
  });
}
