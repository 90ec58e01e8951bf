// The acts on a member, each in the words that say what it will do.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import {
  matchingText,
  type Accreditation,
  type Effects,
  type SettleOptions,
} from '../../src/index.ts';
import { Loaded, Notice } from '../components/feedback.tsx';
import { Field, Form } from '../components/forms.tsx';
import { formatTime, plural } from '../format.ts';
import { isWhole, ReadAll, useBelow } from './below.tsx';
import { allOf, Changes, Listed, Previewed, shareOf, type Acting } from './effects.tsx';
import { fullNameOf, lapseIn, topsOf } from './governing.ts';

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
          <li>Their {allOf(effects)} will verify as before.</li>
          <li>Each office among them then needs a successor, to look after those.</li>
          {member.right === 'attest' && (
            <li>If only a person is leaving, choose “Staff” instead.</li>
          )}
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

/** Asks when a key was stolen, and then shows what `children` makes of that time. */
export function WhenStolen({
  children,
}: {
  children: (since: number) => JSX.Element;
}): JSX.Element {
  const [since, setSince] = useState<number>();
  return since === undefined ? (
    <Form
      submit="See what this will do"
      onSubmit={(entered) => Promise.resolve(setSince(new Date(entered.text('since')!).getTime()))}
    >
      <Field
        label="The earliest time at which it could have been stolen"
        hint="In your own time zone. You can move it earlier afterwards, but not later."
      >
        <input
          name="since"
          type="datetime-local"
          min="1970-01-02T00:00"
          max="9999-12-31T23:59"
          required
        />
      </Field>
    </Form>
  ) : (
    <>
      {children(since)}
      <button class="plain" onClick={() => setSince(undefined)}>
        Choose another time
      </button>
    </>
  );
}

export function Compromise(acting: Acting): JSX.Element {
  const { session, tree, member, onChanged } = acting;
  const preview = (since: number): JSX.Element => (
    <Previewed
      acting={acting}
      act={{ kind: 'compromise', since }}
      submit="Declare the key stolen"
      describe={(effects) => (
        <>
          <ul class="points">
            <li>{whoOf(acting, effects)} will be able to do nothing new.</li>
            <li>
              Nothing will count that this key did from {formatTime(since)} on, whether the thief or
              its owner did it.
            </li>
            <li>
              <strong>{shareOf(effects.failing, effects)} will fail</strong>, as that key issued
              them. A successor must issue the honest ones again.
            </li>
            <Others effects={effects} confirmer="a successor" />
            <li>
              Unused claim links will stop working, and other verifiers will refuse the badges,
              until a successor makes new ones.
            </li>
          </ul>
          <Changes tree={tree} changes={effects.changes} title="These will stop counting" />
          {effects.changes.length > 0 && <p>Make any honest one among them again yourself.</p>}
        </>
      )}
      onSubmit={async (_entered, _effects, say) => {
        await session.client.revokeAccreditation({
          ...optionsOf(acting, say),
          compromisedSince: since,
        });
        await onChanged(`The key of ${member.name} is declared stolen.`);
      }}
    />
  );
  return (
    <>
      {member.right === 'attest' && <WholeOffice />}
      <WhenStolen>{preview}</WhenStolen>
    </>
  );
}

function WholeOffice(): JSX.Element {
  return (
    <Notice tone="caution" isStanding>
      This is for the whole office, with everyone who works in it. For one person, choose “Staff”:
      the office then goes on, and needs no successor.
    </Notice>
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
              {whoOf(acting, effects)} will be able to work again, and will take back their{' '}
              {allOf(effects)} from any successor. That does not hold for one who is{' '}
              {wasStolen ? 'retired too' : 'revoked in their own right'}.
            </li>
            {wasStolen && (
              <li>
                What that key did will count again, which changes{' '}
                {shareOf(effects.affected, effects)}. What a successor has done stands.
              </li>
            )}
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
      onSubmit={async (_entered, _effects, say) => {
        await session.client.reinstateAccreditation(optionsOf(acting, say));
        if (wasStolen) await onChanged(`The alarm about ${member.name} is cleared.`);
        else await onChanged(`${member.name} is reinstated.`, member.number);
      }}
    />
  );
}

/** Dating or clearing a theft settles by itself, so this is for when that was cut short. */
export function Settle(acting: Acting): JSX.Element {
  const { session, member, onChanged } = acting;
  return (
    <Previewed
      acting={acting}
      act={{ kind: 'undo' }}
      submit="Settle them"
      isWorthDoing={({ affected }) => affected.length > 0}
      describe={(effects) =>
        effects.affected.length === 0 ? (
          <p>Nothing is left to settle. Each credential opens only as its verdict allows.</p>
        ) : (
          <p>
            <strong>{shareOf(effects.affected, effects)}</strong> still open as they did before a
            theft was dated or cleared. Settling puts that right.
          </p>
        )
      }
      onSubmit={async (_, { affected }, say) => {
        const onProgress = (done: number, total: number): void =>
          say(`Settled ${done} of ${total}`);
        await session.client.admin.undo({ signer: session.signer, ids: affected, onProgress });
        await onChanged(`Settled ${plural(affected.length, 'credential')}.`, member.number);
      }}
    />
  );
}

export function Succeed(acting: Acting): JSX.Element {
  const listing = useBelow(acting, topsOf(acting), { isNewestFirst: true });
  return (
    <Loaded from={listing} doing="Looking for registrars">
      {(below) => {
        const candidates = below.members.filter(
          (it) => it.right === 'attest' && !lapseIn(acting, it),
        );
        const newest = `the newest ${plural(below.members.length, 'member')} below you`;
        if (candidates.length > 0) {
          return (
            <Appoint acting={acting} candidates={candidates}>
              <ReadAll listing={listing}>{`These are from ${newest}.`}</ReadAll>
            </Appoint>
          );
        }
        return isWhole(below) ? (
          <p>No registrar below you is in force. First invite one, under “Add a member”.</p>
        ) : (
          <ReadAll listing={listing}>{`None of ${newest} is a registrar in force.`}</ReadAll>
        );
      }}
    </Loaded>
  );
}

function Appoint(props: {
  acting: Acting;
  candidates: Accreditation[];
  children: JSX.Element;
}): JSX.Element {
  const { acting, candidates } = props;
  const { session, tree, member, onChanged } = acting;
  const [search, setSearch] = useState('');
  return (
    <Previewed
      acting={acting}
      act={{ kind: 'succeed' }}
      submit="Appoint the successor"
      describe={(effects) => (
        <>
          <ul class="points">
            <li>
              The successor will read this office’s records, with its students’ names, and look
              after its <strong>{allOf(effects)}</strong> and open orders.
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
          {props.children}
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

/** What dating a theft does to credentials that an honest key issued. */
export function Others({
  effects,
  confirmer,
}: {
  effects: Effects;
  confirmer: string;
}): JSX.Element {
  const { affected, failing, restored, inDoubt } = effects;
  const others = affected.length - new Set([...failing, ...restored]).size;
  return (
    <>
      {restored.length > 0 && (
        <li>
          <strong>{plural(restored.length, 'credential')} will be in force again</strong>, as that
          key suspended, revoked or voided them. Where that was honest, do it again at once:
          <Listed ids={restored} />
        </li>
      )}
      {others > 0 && (
        <li>
          {plural(others, 'other credential')} will go back to the status, revision or holder that
          honest keys gave them.
        </li>
      )}
      {inDoubt.length > 0 && (
        <li>
          <strong>{plural(inDoubt.length, 'holder')} will be in doubt</strong>, as a thief could
          have used their claim links. Those credentials stay sound, and {confirmer} confirms the
          holders.
        </li>
      )}
    </>
  );
}

function optionsOf(acting: Acting, say?: (step: string) => void): SettleOptions {
  const { session, tree, member } = acting;
  return {
    signer: session.signer,
    federation: tree.id,
    accreditation: member.number,
    onProgress: (checked) => say?.(`Settling: ${plural(checked, 'credential')} checked`),
  };
}

function whoOf({ member }: Acting, { below }: Effects): string {
  return below > 0 ? `${member.name} and the ${plural(below, 'member')} below it` : member.name;
}
