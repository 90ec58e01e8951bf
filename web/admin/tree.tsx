// A federation may have thousands of members, so only open branches are drawn, a page at a time.
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { chainOf, matchingText } from '../../src/common.ts';
import type { Accreditation } from '../../src/index.ts';
import { Pill } from '../components/banner.tsx';
import { Field } from '../components/forms.tsx';
import { plural } from '../format.ts';
import { fullNameOf, lapseIn, LAPSES, type Governing } from './governing.ts';
import { MemberDialog } from './member-dialog.tsx';

const PAGE = 50;

interface Drawing {
  governing: Governing;
  below: Map<number | null, Accreditation[]>;
  isOpenAtFirst: (member: Accreditation) => boolean;
  manage: (number: number) => void;
}

export function Tree(governing: Governing): JSX.Element {
  const { tree, capacities } = governing;
  const { members } = tree;
  const [search, setSearch] = useState('');
  const [managed, manage] = useState<number>();
  const below = useMemo(() => Map.groupBy(members, ({ parent }) => parent), [members]);
  const mine = capacities.flatMap((it) => (it ? chainOf(members, it) : [])).map((it) => it.number);
  const drawing: Drawing = {
    governing,
    below,
    manage,
    isOpenAtFirst: ({ number }) => members.length <= PAGE || mine.includes(number),
  };
  const found = search.trim() && matchingText(members, search, (it) => fullNameOf(tree, it));
  return (
    <section class="card">
      <h2 dir="auto">{tree.name}</h2>
      <Field
        label="Find a member"
        hint={`${found ? `${found.length} of ` : ''}${plural(members.length, 'member')}`}
      >
        <input type="search" onInput={(event) => setSearch(event.currentTarget.value)} />
      </Field>
      <Level
        key={search}
        {...drawing}
        members={found || (below.get(null) ?? [])}
        isFlat={!!found}
      />
      {!members.some(({ right }) => right === 'attest') && (
        <p class="quiet">Nobody can issue yet. Invite a registrar under “Add a member”.</p>
      )}
      {managed !== undefined && (
        <MemberDialog {...governing} member={members[managed]!} onClose={() => manage(undefined)} />
      )}
    </section>
  );
}

function Level({
  members,
  ...props
}: Drawing & { members: Accreditation[]; isFlat?: boolean }): JSX.Element {
  const [shown, setShown] = useState(PAGE);
  return (
    <ul class="tree">
      {members.slice(0, shown).map((member) => (
        <Member key={member.number} {...props} member={member} />
      ))}
      {members.length > shown && (
        <li>
          <button class="plain small" onClick={() => setShown(shown + PAGE)}>
            Show more of the {members.length.toLocaleString('en')}
          </button>
        </li>
      )}
    </ul>
  );
}

function Member({
  member,
  isFlat,
  ...drawing
}: Drawing & { member: Accreditation; isFlat?: boolean }): JSX.Element {
  const { governing, below, manage } = drawing;
  const [isOpen, setOpen] = useState(drawing.isOpenAtFirst(member));
  const children = (!isFlat && below.get(member.number)) || [];
  const lapse = lapseIn(governing, member);
  const fullName = fullNameOf(governing.tree, member);
  return (
    <li>
      <div class="toolbar">
        <p>
          <strong dir="auto">{isFlat ? fullName : member.name}</strong>{' '}
          <span class="quiet">
            {member.right === 'attest' ? 'Registrar' : 'Accredits others'}
            {member.holder === governing.session.signer.toSuiAddress() && ', this account'}
          </span>{' '}
          {lapse && <Pill tone={lapse === 'compromised' ? 'bad' : 'caution'}>{LAPSES[lapse]}</Pill>}
        </p>
        <div class="actions">
          {children.length > 0 && (
            <button class="plain small" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
              {isOpen ? 'Hide' : 'Show'} {plural(children.length, 'member')}
            </button>
          )}
          <button
            class="plain small"
            aria-label={`Manage ${fullName}`}
            onClick={() => manage(member.number)}
          >
            Manage
          </button>
        </div>
      </div>
      {isOpen && children.length > 0 && <Level {...drawing} members={children} />}
    </li>
  );
}
