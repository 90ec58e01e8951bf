// A plan, its cost, its progress and its result.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { hasCode } from '../../src/common.ts';
import {
  claimLinksCsv,
  type BatchPlan,
  type BatchProgress,
  type BatchResult,
  type IssuedRow,
} from '../../src/index.ts';
import { hrefOf } from '../address.tsx';
import { Notice, Outcome, Warnings } from '../components/feedback.tsx';
import { Handout } from '../components/handout.tsx';
import { saveFile } from '../files.ts';
import { formatTimeLeft, plural } from '../format.ts';
import { useAction, useLeaveWarning } from '../hooks.ts';
import { PlanCost } from './budget.tsx';
import type { OfficeSession } from './office.ts';
import { isClass, PlanWarnings, Rows, Summary } from './plan.tsx';
import { plainly } from './steps.ts';
import { useRefresh } from './store.ts';

interface Props extends OfficeSession {
  plan: BatchPlan;
  /** Whether the addresses are left for the agent. */
  sends: boolean;
  confirm?: string;
  /** It is given where this stands in a dialog. */
  onDone?: (result: BatchResult) => void;
  onLeave: (isDone: boolean) => void;
}

export function Run(props: Props): JSX.Element {
  const { session, office, plan, sends, confirm, onDone, onLeave } = props;
  const action = useAction();
  const refresh = useRefresh();
  const title = useRef<HTMLHeadingElement>(null);
  const [progress, setProgress] = useState<BatchProgress>();
  const [result, setResult] = useState<BatchResult>();
  useLeaveWarning(action.isBusy);
  // What had the focus has just gone from the page.
  useEffect(() => title.current?.focus(), [result]);

  const run = (): void =>
    action.run(async (say) => {
      const onProgress = (progress: BatchProgress): void => {
        setProgress(progress);
        say(plainly(progress.step));
      };
      const result = await session.client.batch.run({ plan, onProgress });
      refresh();
      setResult(result);
      onDone?.(result);
    });

  const { toIssue, toAmend, kind } = plan;
  const work = counted(kind, [toIssue, 'issue %'], [toAmend, 'correct %']);
  const hasLostRace = !isClass(plan) && hasCode(action.error, 'already_issued');
  const idle = sends
    ? 'Leave it for the agent'
    : isClass(plan)
      ? 'Get the claim links'
      : 'Continue';
  const rows = (
    <Rows {...{ session, plan, sends }} rows={result?.rows ?? plan.rows} isDone={!!result} />
  );
  return (
    <section class={onDone ? 'stack' : 'card'}>
      <h2 ref={title} tabIndex={-1}>
        {result
          ? counted(kind, [result.issued, '% issued'], [result.amended, '% corrected']) ||
            'Nothing was changed'
          : 'Review the plan'}
      </h2>
      {!result && <PlanWarnings plan={plan} />}
      {!isClass(plan) && rows}
      {result ? (
        <Result result={result} onMore={onDone ? undefined : () => onLeave(true)} />
      ) : (
        <>
          {work ? (
            <PlanCost {...{ session, office, plan }} />
          ) : (
            <p>All this is issued already, and nothing will be paid{sends && ' for it again'}.</p>
          )}
          <Summary plan={plan} />
          {action.isBusy && progress && <Meter progress={progress} />}
          <Outcome action={action} />
          <div class="actions">
            <button aria-disabled={action.isBusy} hidden={hasLostRace} onClick={run}>
              {action.error ? 'Carry on where it stopped' : work ? (confirm ?? work) : idle}
            </button>
            <button class="plain" hidden={action.isBusy} onClick={() => onLeave(false)}>
              Back
            </button>
          </div>
        </>
      )}
      {plan.documentCheck === null && <SaveDocuments {...{ session, plan }} />}
      {isClass(plan) && rows}
    </section>
  );
}

/** Such as "Issue 3 diplomas and correct 1 diploma". Empty if every count is 0. */
function counted(kind: string, ...parts: [count: number, pattern: string][]): string {
  const phrases = parts.flatMap(([count, pattern]) =>
    count > 0 ? pattern.replace('%', plural(count, kind)) : [],
  );
  return phrases.join(' and ').replace(/^./, (first) => first.toUpperCase());
}

/** For those that a form gave, of which the office has no other copy. */
function SaveDocuments({ session, plan }: Pick<Props, 'session' | 'plan'>): JSX.Element {
  const action = useAction();
  async function save(say: (step: string) => void): Promise<void> {
    const files: [string, Uint8Array][] = [];
    for await (const { name, bytes } of session.client.batch.documents({ plan })) {
      say(`Drawing ${files.push([name, bytes])} of ${plan.rows.length}`);
    }
    const { zipSync } = await import('fflate');
    saveFile(`${plan.kind}s.zip`, zipSync(Object.fromEntries(files), { level: 0 }));
  }
  return (
    <>
      <div class="actions">
        <button class="plain small" onClick={() => action.run(save)}>
          Download the documents
        </button>
      </div>
      <Outcome action={action} />
    </>
  );
}

function Meter({ progress }: { progress: BatchProgress }): JSX.Element {
  const { sealed, done, total, remainingMs } = progress;
  return (
    <div>
      <progress aria-label="Progress" value={sealed + done} max={2 * total} />
      <p class="quiet">
        {sealed} of {total} encrypted, {done} issued.
        {remainingMs !== null && ` About ${formatTimeLeft(remainingMs)} left.`} If this tab closes,
        give the same files again: nothing is paid for twice.
      </p>
    </div>
  );
}

function Result({ result, onMore }: { result: BatchResult; onMore?: () => void }): JSX.Element {
  const action = useAction();
  const own = result.rows.filter(({ isLeftForAgent }) => !isLeftForAgent);
  const left = result.rows.filter(({ isLeftForAgent }) => isLeftForAgent);
  const links = own.flatMap(({ link }) => link ?? []);
  const save = async (): Promise<void> => saveFile('claim-links.csv', await claimLinksCsv(own));
  return (
    <>
      {left.length > 0 ? (
        <LeftForAgent rows={left} ownLinks={links.length} />
      ) : (
        <Notice tone="good">
          {links.length > 0 && result.issued === 0 && result.amended > 0
            ? 'The claim links are unchanged, so those that you have sent still work.'
            : links.length > 0
              ? 'Send each student their own claim link, and nobody else: whoever opens it first gets the credential.'
              : 'Each student now finds it among their credentials.'}
        </Notice>
      )}
      <Warnings of={result.warnings} />
      {links.length > 0 && result.rows.length > 1 && left.length === 0 && (
        <p class="quiet">
          The download is a spreadsheet for a mail merge, as in Outlook or Gmail. Your IT department
          can also send it with <code>sheepskin mail claim-links.csv</code>.
        </p>
      )}
      {links[0] && result.rows.length === 1 && <Handout label="Claim link" link={links[0]} />}
      <Outcome action={action} />
      <div class="actions">
        {links.length > 0 && result.rows.length > 1 && (
          <button onClick={() => action.run(save)}>Download the claim links</button>
        )}
        {onMore && (
          <button class="plain" onClick={onMore}>
            Issue more
          </button>
        )}
      </div>
    </>
  );
}

function LeftForAgent({ rows, ownLinks }: { rows: IssuedRow[]; ownLinks: number }): JSX.Element {
  const links = rows.filter(({ link }) => link).length;
  return (
    <>
      <Notice tone="good">
        <p>
          The agent has the address of {plural(rows.length, 'student')}
          {links > 0 && `, and ${plural(links, 'claim link')} to mail`}. It sends nothing twice.{' '}
          <a href={hrefOf({ tab: 'mail' })}>See what became of the mail</a>.
        </p>
      </Notice>
      {ownLinks > 0 && (
        <Notice tone="caution">
          It has no address for {plural(ownLinks, 'claim link')}. Send each yourself, to that
          student and nobody else.
        </Notice>
      )}
    </>
  );
}
