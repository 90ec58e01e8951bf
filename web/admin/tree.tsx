// A federation may have thousands of members, so only open branches are read, a page at a time.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { chainOf } from '../../src/common.ts';
import { matchingText, type Accreditation } from '../../src/index.ts';
import { Pill } from '../components/banner.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Loaded } from '../components/feedback.tsx';
import { Field } from '../components/forms.tsx';
import { plural } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { isWhole, ReadAll, useBelow } from './below.tsx';
import { fullNameOf, lapseIn, LAPSES, type Governing } from './governing.ts';
import { MemberDialog } from './member-dialog.tsx';
import { PAGE, readRows, type Row } from './reading.ts';
import { OpenInvitations, Staff } from './staff.tsx';

interface Drawing {
  governing: Governing;
  /** The account's own accreditations, and all above them. */
  mine: Accreditation[];
  isSmall: boolean;
  manage: (number: number) => void;
}

interface Paged extends Drawing {
  count: number;
  numbersIn: (range: { from: number; to: number }) => Promise<number[]>;
  /** Each has its full name, and no branch. */
  isFlat?: boolean;
}

export function Tree(governing: Governing): JSX.Element {
  const { directory, tree, capacities } = governing;
  const [search, setSearch] = useState('');
  const [managed, manage] = useState<number>();
  const [office, showStaff] = useState<number>();
  const staffed = office === undefined ? undefined : tree.members[office];
  const listing = useBelow(governing, [null], { mayBeStale: true });
  const roots = useLoad(() => directory.count({ under: null, of: 'children' }), [tree]);
  const mine = capacities.flatMap((it) => (it ? chainOf(tree.members, it) : []));
  const isSearching = search.trim() !== '';
  return (
    <section class="card">
      <h2 dir="auto">{tree.name}</h2>
      {!staffed && <OpenInvitations {...governing} manage={showStaff} />}
      {staffed && (
        <Dialog title={staffed.name} size="roomy" onClose={() => showStaff(undefined)}>
          <Staff {...governing} member={staffed} />
        </Dialog>
      )}
      <Loaded from={listing} doing="Reading the members">
        {(below) => {
          const { members, total } = below;
          const drawing: Drawing = { governing, mine, manage, isSmall: total <= PAGE };
          const found =
            isSearching && isWhole(below)
              ? matchingText(members, search, (it) => fullNameOf(tree, it)).map((it) => it.number)
              : undefined;
          return (
            <>
              <Field
                label="Find a member"
                hint={`${found ? `${found.length.toLocaleString('en')} of ` : ''}${plural(total, 'member')}`}
              >
                <input
                  type="search"
                  value={search}
                  onInput={(event) => setSearch(event.currentTarget.value)}
                />
              </Field>
              {isSearching && (
                <ReadAll listing={listing}>
                  Nothing is searched yet. With so many, it takes a moment.
                </ReadAll>
              )}
              {found && (
                <Level
                  key={search}
                  {...drawing}
                  count={found.length}
                  numbersIn={({ from, to }) => Promise.resolve(found.slice(from, to))}
                  isFlat
                />
              )}
              <div hidden={isSearching}>
                <Loaded from={roots} doing="Reading the members">
                  {(count) => <Children {...drawing} under={null} count={count} />}
                </Loaded>
              </div>
              {isWhole(below) && !members.some(({ right }) => right === 'attest') && (
                <p class="quiet">Nobody can issue yet. Invite a registrar under “Add a member”.</p>
              )}
            </>
          );
        }}
      </Loaded>
      {managed !== undefined && (
        <MemberDialog
          {...governing}
          member={tree.members[managed]!}
          onClose={() => manage(undefined)}
        />
      )}
    </section>
  );
}

/** The account's own come first, since they may otherwise be many pages down. */
function Children({
  under,
  ...props
}: Drawing & { under: number | null; count: number }): JSX.Element {
  const own = new Set(props.mine.filter((it) => it.parent === under).map((it) => it.number));
  const numbersIn: Paged['numbersIn'] = async (range) => {
    const listed = await props.governing.directory.list({ under, of: 'children' }, range);
    return [...(range.from === 0 ? own : []), ...listed.filter((it) => !own.has(it))];
  };
  return <Level {...props} numbersIn={numbersIn} />;
}

function Level(props: Paged): JSX.Element {
  const { count } = props;
  const [pages, setPages] = useState(1);
  return (
    <ul class="tree">
      {Array.from({ length: pages }, (_, page) => (
        <Rows key={page} {...props} from={page * PAGE} />
      ))}
      {count > pages * PAGE && (
        <li>
          <button class="plain small" onClick={() => setPages(pages + 1)}>
            Show more of the {count.toLocaleString('en')}
          </button>
        </li>
      )}
    </ul>
  );
}

function Rows({ from, count, numbersIn, ...props }: Paged & { from: number }): JSX.Element {
  const { governing } = props;
  const to = Math.min(count, from + PAGE);
  const loading = useLoad(
    async () => readRows(governing, await numbersIn({ from, to })),
    [governing.tree, to],
  );
  return (
    <>
      {loading.value?.map((row) => <Member key={row.member.number} {...props} row={row} />) ?? (
        <li>
          <Loaded from={loading} doing="Reading the members">
            {() => null}
          </Loaded>
        </li>
      )}
    </>
  );
}

function Member({
  row,
  isFlat,
  ...drawing
}: Drawing & { row: Row; isFlat?: boolean }): JSX.Element {
  const { governing, mine, isSmall, manage } = drawing;
  const { member, keeper } = row;
  const [isOpen, setOpen] = useState(isSmall || mine.some((it) => it.number === member.number));
  const children = isFlat ? 0 : row.children;
  const lapse = lapseIn(governing, member);
  const fullName = fullNameOf(governing.tree, member);
  return (
    <li>
      <div class="toolbar">
        <p>
          <strong dir="auto">{isFlat ? fullName : member.name}</strong>{' '}
          <span class="quiet">
            {member.right === 'attest' ? 'Issues credentials' : 'Accredits others'}
            {member.holder === governing.session.signer.toSuiAddress() && ', this account'}
          </span>{' '}
          {lapse && <Pill tone={lapse === 'compromised' ? 'bad' : 'caution'}>{LAPSES[lapse]}</Pill>}{' '}
          {keeper === null && (
            <>
              <Pill tone="bad">Needs a successor</Pill>{' '}
              <span class="quiet">Nobody looks after its credentials.</span>
            </>
          )}
          {keeper && keeper.number !== member.number && (
            <span class="quiet">
              Succeeded by <bdi>{fullNameOf(governing.tree, keeper)}</bdi>
            </span>
          )}
        </p>
        <div class="actions">
          {children > 0 && (
            <button class="plain small" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
              {isOpen ? 'Hide' : 'Show'} {plural(children, 'member')}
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
      {isOpen && children > 0 && <Children {...drawing} under={member.number} count={children} />}
    </li>
  );
}
