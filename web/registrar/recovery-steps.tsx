// From a request to a recovery: find the graduate's records, and then confirm who is asking.
import { Fragment, type JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Coverage, Listed, RecoveryRequest } from '../../src/index.ts';
import { Loaded, Notice } from '../components/feedback.tsx';
import { Choice, Field, Form, Group, type Entered } from '../components/forms.tsx';
import { kindsOf, LeftBehind, personOf } from '../components/recovery.tsx';
import { useLoad } from '../hooks.ts';
import type { OfficeSession } from './office.ts';

const MOST_SHOWN = 5;

interface Props extends OfficeSession {
  request: RecoveryRequest;
  onDone: (news: string) => void;
}

export function RecoverySteps({ session, office, request, onDone }: Props): JSX.Element {
  const { client, signer } = session;
  const [search, setSearch] = useState<string>();
  const { serial, name } = request.asker ?? {};
  const found = useLoad(async () => {
    const find = async (wanted: { search: string } | { serial: string }): Promise<Listed[]> =>
      (await client.list({ ...office.acting, roles: ['issuer'], ...wanted })).filter(isRecoverable);
    let records = search ? await find({ search }) : serial ? await find({ serial }) : [];
    // Years on, many have forgotten their number.
    const isByName = !search && records.length === 0;
    if (isByName && name) records = await find({ search: name });
    const students = new Map(records.map((it) => [`${it.holder} ${it.serial}`, it.id]));
    const accounts: Coverage[] = [];
    for (const id of [...students.values()].slice(0, MOST_SHOWN)) {
      if (accounts.some(({ covered }) => covered.some((it) => it.id === id))) continue;
      accounts.push(await client.recoveries.coverage({ signer, id }));
    }
    return { accounts, isByName, hasMore: students.size > MOST_SHOWN };
  }, [search]);

  async function start(entered: Entered): Promise<void> {
    const [id, code] = [entered.text('id')!, entered.text('code') ?? ''];
    await client.recoveries.start({ signer, id, to: request.subject, code });
    onDone('The recovery is started. Your faculty or university must now approve it.');
  }

  return (
    <Loaded from={found} doing="Finding their records">
      {({ accounts, isByName, hasMore }) => (
        <>
          {accounts.length === 0 ? (
            <Notice tone="caution">
              No claimed credential matches “{search ?? name}”. Try a part of the name, or an
              earlier one. If theirs is unclaimed, decline and send its claim link.
            </Notice>
          ) : (
            <Form key={accounts[0]!.covered[0]!.id} submit="Start the recovery" onSubmit={start}>
              {isByName && (
                <Notice tone="caution" isStanding>
                  No claimed credential has the number “{serial}”, so this is a match by name alone.
                  Make sure that it is not a namesake’s.
                </Notice>
              )}
              <Group legend="Move these to the new account">
                {accounts.map(({ covered, left }) => (
                  <Fragment key={covered[0]!.id}>
                    <Choice
                      type="radio"
                      name="id"
                      value={covered[0]!.id}
                      isChosen={accounts.length === 1}
                      isRequired
                    >
                      <bdi>{personOf(covered)}</bdi>: {kindsOf(covered)}
                    </Choice>
                    <LeftBehind left={left} />
                  </Fragment>
                ))}
                {hasMore && <p class="quiet">More records match. Search more closely.</p>}
              </Group>
              <Field
                label="Their code"
                hint="It is on their page. Take it only from someone whose identity you have checked."
              >
                <input name="code" class="code" required autocomplete="off" spellcheck={false} />
              </Field>
              <p>
                They move 7 days after your faculty or university approves, unless the old passkey
                objects. All their shares then end.
              </p>
            </Form>
          )}
          <details open={accounts.length === 0 || search !== undefined}>
            <summary>Look for other records</summary>
            <Form
              submit="Search"
              onSubmit={(entered) => Promise.resolve(setSearch(entered.text('search')))}
            >
              <Field label="Name or student number">
                <input name="search" type="search" required />
              </Field>
            </Form>
          </details>
        </>
      )}
    </Loaded>
  );
}

function isRecoverable({ claimed, status, verdict }: Listed): boolean {
  return claimed && status !== 'voided' && verdict !== 'erased';
}
