// The acts on a member, each in the words that say what it will do.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { matchingText } from '../../src/common.ts';
import type { Effects, MemberOptions } from '../../src/index.ts';
import { Notice } from '../components/feedback.tsx';
import { Field, Form } from '../components/forms.tsx';
import { formatTime, plural } from '../format.ts';
import { Changes, Previewed, shareOf, type Acting } from './effects.tsx';
import { fullNameOf, isBelowMe, lapseIn } from './governing.ts';

const MOST_OFFERED = 50;

export function Retire(acting: Acting): JSX.Element {
  const { session, member, onChanged } = acting;
  return (
    <Previewed
      acting={acting}
      act={{ kind: 'retire' }}
      submit="Retire this member"
      describe={(effects) => (
        <ul class="points">
          <li>{whoOf(acting, effects)} will be able to do nothing new.</li>
          <li>Their {plural(effects.credentials, 'credential')} will verify as before.</li>
          <li>Each registrar among them then needs a successor, to look after those.</li>
          <li>
            You can reinstate it. If its key may have been stolen, choose “Stolen key” instead.
          </li>
        </ul>
      )}
      onSubmit={async () => {
        await session.client.revokeAccreditation(optionsOf(acting));
        await onChanged(`${member.name} is retired.`, member.number);
      }}
    />
  );
}

export function Compromise(acting: Acting): JSX.Element {
  const { session, tree, member, onChanged } = acting;
  const [since, setSince] = useState<number>();
  if (since === undefined) {
    return (
      <Form
        submit="See what this will do"
        onSubmit={(entered) =>
          Promise.resolve(setSince(new Date(entered.text('since')!).getTime()))
        }
      >
        <Field
          label="The earliest time at which it could have been stolen"
          hint="In your own time zone. You can move it earlier afterwards, but not later."
        >
          <input name="since" type="datetime-local" required />
        </Field>
      </Form>
    );
  }
  return (
    <>
      <Previewed
        acting={acting}
        act={{ kind: 'compromise', since }}
        submit="Declare the key stolen"
        describe={(effects) => (
          <>
            <ul class="points">
              <li>{whoOf(acting, effects)} will be able to do nothing new.</li>
              <li>
                <strong>{shareOf(effects)} will fail</strong>, as that key issued or changed them
                from {formatTime(since)} on. That includes honest ones, which a successor must issue
                again.
              </li>
              <li>The claim links of these offices will stop working.</li>
            </ul>
            <Changes tree={tree} changes={effects.changes} title="These will stop counting" />
            {effects.changes.length > 0 && <p>Make any honest one among them again yourself.</p>}
          </>
        )}
        onSubmit={async () => {
          await session.client.revokeAccreditation({
            ...optionsOf(acting),
            compromisedSince: since,
          });
          await onChanged(`The key of ${member.name} is declared stolen.`);
        }}
      />
      <button class="plain" onClick={() => setSince(undefined)}>
        Choose another time
      </button>
    </>
  );
}

export function Reinstate(acting: Acting): JSX.Element {
  const { session, tree, member, onChanged } = acting;
  const wasStolen = member.standing.kind === 'compromised';
  return (
    <Previewed
      acting={acting}
      act={{ kind: 'reinstate' }}
      submit={wasStolen ? 'It was a false alarm: reinstate it' : 'Reinstate this member'}
      describe={(effects) => (
        <>
          <ul class="points">
            <li>
              {whoOf(acting, effects)} will be able to work again, unless revoked in their own
              right.
            </li>
            <li>
              They take back their {plural(effects.credentials, 'credential')} from any successor.
            </li>
            {wasStolen && <li>{shareOf(effects)} will no longer fail for a stolen key.</li>}
          </ul>
          <Changes tree={tree} changes={effects.changes} title="These will count again" />
          {wasStolen && (
            <Notice tone="caution" isStanding>
              Never reinstate a key that was really stolen. All that the thief did would count
              again.
            </Notice>
          )}
        </>
      )}
      onSubmit={async () => {
        await session.client.reinstateAccreditation(optionsOf(acting));
        await onChanged(`${member.name} is reinstated.`, wasStolen ? undefined : member.number);
      }}
    />
  );
}

export function Undo(acting: Acting): JSX.Element {
  const { session, member, onChanged } = acting;
  return (
    <Previewed
      acting={acting}
      act={{ kind: 'undo' }}
      submit="Undo them, for good"
      isWorthDoing={({ affected }) => affected.length > 0}
      describe={(effects) => (
        <ul class="points">
          <li>
            <strong>{shareOf(effects)}</strong> had a change made with the stolen key: an amendment,
            a change of status, a claim or a recovery.
          </li>
          <li>
            Undoing takes those out for good, honest ones too, and any later amendments with them.
          </li>
          <li>What the key issued goes on failing. A successor voids it, or issues it again.</li>
        </ul>
      )}
      onSubmit={async (_, { affected }, say) => {
        const onProgress = (done: number, total: number): void => say(`Undone ${done} of ${total}`);
        await session.client.admin.undo({ signer: session.signer, ids: affected, onProgress });
        const count = plural(affected.length, 'credential');
        await onChanged(`What the stolen key did to ${count} is undone.`, member.number);
      }}
    />
  );
}

export function Succeed(acting: Acting): JSX.Element {
  const { session, tree, member, onChanged } = acting;
  const [search, setSearch] = useState('');
  const candidates = tree.members
    .filter((it) => it.right === 'attest' && !lapseIn(acting, it) && isBelowMe(acting, it))
    .reverse();
  if (candidates.length === 0) {
    return <p>No registrar below you is in force. First invite one, under “Add a member”.</p>;
  }
  return (
    <Previewed
      acting={acting}
      act={{ kind: 'succeed' }}
      submit="Appoint the successor"
      describe={({ credentials }) => (
        <>
          <ul class="points">
            <li>
              The successor will read this office’s records, with its students’ names, and look
              after its <strong>{plural(credentials, 'credential')}</strong> and open orders.
            </li>
            <li>No verdict changes, and students need do nothing.</li>
          </ul>
          {candidates.length > MOST_OFFERED && (
            <Field label="Find a registrar" hint={`Up to ${MOST_OFFERED} are listed below.`}>
              <input type="search" onInput={(event) => setSearch(event.currentTarget.value)} />
            </Field>
          )}
          <Field label="Successor" hint="The newest registrars come first.">
            <select name="successor" required>
              {matchingText(candidates, search, (it) => fullNameOf(tree, it))
                .slice(0, MOST_OFFERED)
                .map((it) => (
                  <option key={it.number} value={it.number}>
                    {fullNameOf(tree, it)} (number {it.number})
                  </option>
                ))}
            </select>
          </Field>
        </>
      )}
      onSubmit={async (entered) => {
        const successor = Number(entered.text('successor'));
        await session.client.appointSuccessor({ ...optionsOf(acting), successor });
        await onChanged(`${tree.members[successor]!.name} succeeds ${member.name}.`, member.number);
      }}
    />
  );
}

function optionsOf({ session: { signer }, tree, member }: Acting): MemberOptions {
  return { signer, federation: tree.id, accreditation: member.number };
}

function whoOf({ member }: Acting, { below }: Effects): string {
  return below > 0 ? `${member.name} and the ${plural(below, 'member')} below it` : member.name;
}
