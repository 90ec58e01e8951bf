// The requests that wait at a registrar's offices.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import { parseAddress, parseId } from '../base/input.ts';
import type { Context } from '../context.ts';
import { act } from '../institution/capacities.ts';
import { unlockOffices } from '../institution/office-secrets.ts';
import { chosenRegistrars, type IssuerOptions } from '../office/choosing.ts';
import { officeReader } from '../seal/to-office.ts';
import { findOffices, readCredential } from '../sui/objects.ts';
import { parseAsker } from './asking.ts';
import { keepingsOf, named, readOpenRequests } from './chain.ts';
import type { OfficeRequest } from './model.ts';

export interface DeclineRequestOptions extends Pick<OfficeRequest, 'office' | 'subject'> {
  signer: Signer;
}

/** Oldest first. It asks for no signature while there are none. */
export async function readRequests(
  context: Context,
  options: IssuerOptions,
): Promise<OfficeRequest[]> {
  const queue: OfficeRequest[] = [];
  for (const { registrar, offices } of await keepingsOf(
    context,
    await chosenRegistrars(context, options),
  )) {
    for (const office of offices) {
      const open = await readOpenRequests(context, office.id);
      if (open.length === 0) continue;
      const { keptOffices } = await unlockOffices(context, registrar, offices);
      const read = officeReader(context, options.signer, registrar.federation, office);
      for (const { subject, atMs, revision, content } of open) {
        const asked = { office: office.id, subject, askedAt: Number(atMs) };
        if (revision === null) {
          const text = await read(subject, content);
          queue.push({
            ...asked,
            type: 'recovery',
            asker: text === null ? null : parseAsker(text),
          });
        } else {
          const credential = await named(
            context,
            await readCredential(context, subject),
            keptOffices,
          );
          queue.push({ ...asked, type: 'copy', credential });
        }
      }
    }
  }
  return queue.sort((a, b) => a.askedAt - b.askedAt);
}

export async function declineRequest(
  context: Context,
  options: DeclineRequestOptions,
): Promise<void> {
  const subject = parseAddress(options.subject);
  const [office] = await findOffices(context, [parseId(options.office)]);
  if (!office) throw new SheepskinError('not_found', `There is no office ${options.office}.`);
  await act(context, options.signer, office.federation, (actor) =>
    context.call.answerRequest({ actor, office: office.id, subject, ids: [] }),
  );
}
