// What a recovery covers, and what its approver sees. lifecycle.test.ts runs these in its own world.
import { expect, test } from 'vitest';
import { createContext } from '../../../src/context.ts';
import { execute } from '../../../src/sui/execute.ts';
import { recoveryStep } from '../../../src/sui/recoveries.ts';
import { newFederation } from '../../support/federation.ts';
import { DAY, textDocument, type World } from '../../support/world.ts';

export function testRecoveries(world: World) {
  test("a recovery leaves a classmate's diploma, and its approvers see whose each is and who started it", async () => {
    const { id, client, cap, faculty, deputy, rival, issue } = await newFederation(world);
    const [ada, ben, renewed] = await Promise.all([world.funded(), world.funded(), world.funded()]);
    const [at, to] = [ben.toSuiAddress(), renewed.toSuiAddress()];
    const hers = await issue({ to: ada.toSuiAddress(), serial: 'A-1', name: 'Ada Lost' });
    const his = await issue({ to: at, serial: 'B-1', name: 'Ben Kept' });
    const former = { signer: faculty, accreditation: 2 };
    await client.revokeAccreditation(former);
    await client.appointSuccessor({ ...former, successor: 3 });
    const later = { signer: deputy, to: at, kind: 'transcript' };
    const namesake = await issue({
      ...later,
      serial: 'A-1',
      name: 'Cy Other',
      allowMismatch: true,
    });
    await client.move({ signer: ada, id: hers.id, to: at });

    const { recoveries } = client;
    expect(await recoveries.start({ signer: deputy, id: hers.id, to })).toEqual([hers.id]);
    expect(await recoveries.coverage({ signer: deputy, id: hers.id })).toMatchObject({
      covered: [{ id: hers.id }],
      left: [{ id: his.id, name: 'Ben Kept' }, { id: namesake.id }],
    });
    const issuer = ['University', 'Faculty', 'Deputy'];
    expect(await recoveries.follow({ address: to })).toMatchObject([{ issuer }]);
    const review = async (signer = faculty) => {
      const [recovery] = await recoveries.pending({ signer });
      expect(recovery).toMatchObject({ issuer });
      return (await recoveries.review({ signer, recovery: recovery! })).credentials;
    };
    const described = { name: 'Ada Lost', serial: 'A-1', description: 'read', hasMoved: true };
    for (const signer of [faculty, cap]) expect(await review(signer)).toMatchObject([described]);
    for (const signer of [rival, ben]) {
      expect(await review(signer)).toMatchObject([{ name: null, description: 'unreadable' }]);
    }

    // A program that calls Move itself can start any, and says nothing of whose they are.
    const context = createContext(world.sui, client.config);
    const actor = { federation: id, accreditation: 3 };
    for (const it of [hers, his]) {
      await world.control.advanceClock(1000);
      const credential = await client.view.credential(it.id);
      const start = context.call.startRecovery({ actor, credential, to });
      await execute(
        context,
        deputy,
        recoveryStep(context, { isMigrated: true }, credential, start),
      );
    }
    const undescribed = { name: null, description: 'none', hasMoved: false };
    expect(await review()).toMatchObject([{ description: 'none' }, undescribed]);
    await recoveries.start({ signer: deputy, id: hers.id, to });
    expect(await review()).toMatchObject([described, undescribed]);

    const renamed = { name: 'Ada Found', document: textDocument('Awarded to Ada Found') };
    await world.control.advanceClock(1000);
    await client.amend({ signer: deputy, id: hers.id, ...renamed });
    expect(await review()).toMatchObject([{ ...described, name: null }, undescribed]);

    await client.vetoRecovery({ signer: ben, id: his.id });
    await recoveries.approveAll({ signer: faculty, id: hers.id, to });

    const [approved] = await recoveries.pending({ signer: faculty });
    expect(approved).toMatchObject({ mayApprove: false, mayDecline: true });
    expect(await recoveries.pending({ signer: rival })).toMatchObject([{ mayDecline: false }]);
    const declining = { signer: faculty, recovery: approved! };
    expect(await recoveries.decline(declining)).toEqual([hers.id]);
    expect(await recoveries.decline(declining)).toEqual([]);
    const { events } = await client.history({ id: hers.id });
    expect(events.at(-1)).toMatchObject({ act: 'decline_recovery', by: 1 });
    const declined = { declined: { by: 'Faculty' }, credentials: [{ id: hers.id }] };
    expect(await recoveries.follow({ address: to })).toMatchObject([
      { ...declined, state: 'declined' },
    ]);

    await recoveries.start({ signer: deputy, id: hers.id, to });
    expect(await recoveries.follow({ address: to })).toMatchObject([{ state: 'started' }]);
    await recoveries.approveAll({ signer: faculty, id: hers.id, to });
    await world.control.advanceClock(7 * DAY);
    expect(await recoveries.finish({ signer: renewed, id: hers.id })).toEqual([hers.id]);
    await expect(recoveries.decline(declining)).rejects.toThrow(/too late/);

    const endings = [
      { outcome: 'finished', issuer },
      { outcome: 'vetoed', credentials: [{ id: his.id }] },
      { outcome: 'declined', ...declined },
      { outcome: 'lapsed' },
    ];
    for (const signer of [faculty, cap]) {
      expect(await recoveries.ended({ signer, as: 'ancestor' })).toMatchObject(endings);
    }
    expect(await recoveries.ended({ signer: rival, as: 'ancestor' })).toEqual([]);
    const atOffice = await recoveries.ended({ signer: deputy, as: 'office' });
    expect(atOffice).toMatchObject(endings);
    expect(atOffice[2]!.credentials).toMatchObject([{ name: 'Ada Found' }]);
  });
}
