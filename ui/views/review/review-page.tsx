import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Icon } from '../../../src/theme/icon.tsx';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';
import { Loaded, loadedValue, useArchive } from '../state/live.tsx';
import { hrefOf } from '../state/route.ts';
import { useSearch } from '../state/use-search.ts';
import type { Draft } from './bill-draft.ts';
import { KeepAsPaper } from './keep-as-paper.tsx';
import {
  type Decision,
  decided,
  extended,
  finalised,
  moved,
  remaining,
  startTrail,
  undone,
} from './review-trail.ts';
import { ReviewedBill } from './reviewed-bill.tsx';

/** The bills that need review, one after another, or with `id` just that one. */
export function ReviewPage({ id: only }: { id?: string }): VNode {
  const { archive } = useHost();
  const { live } = useSearch({ list: 'bill', review: 'yes' });
  const waiting = loadedValue(live)?.ids ?? [];
  const [stored, setTrail] = useState(() => startTrail(only));
  const trail = only ? stored : extended(stored, waiting);
  useEffect(() => {
    if (trail !== stored) setTrail(trail);
  });
  const [drafts] = useState(() => new Map<string, Draft>());
  const undoing = useTask();

  const { ids, position, decisions } = trail;
  const { ahead, skipped } = remaining(trail, waiting);
  const [id, last] = [ids[position], decisions.at(-1)];
  const move = (step: 1 | -1): void => setTrail(moved(trail, step));

  function undo(bill: string): void {
    if (undoing.isBusy) return;
    void undoing.run(async () => {
      await archive.edit([bill], { do: 'reopen' });
      setTrail((now) => undone(now, bill));
    });
  }

  function onKeyDown(event: KeyboardEvent): void {
    const { key, ctrlKey, metaKey, shiftKey, repeat } = event;
    if ((event.target as Element).closest('dialog')) return;
    // In the document these keys scroll, and once something is typed Ctrl+Z is the input's.
    const step = (event.target as Element).closest('.document-pane') || only ? 0 : STEPS[key];
    const isUndo = key === 'z' && (ctrlKey || metaKey) && !shiftKey && !repeat;
    if (step && !ctrlKey) move(step);
    else if (isUndo && last && !last.isFinal && !drafts.has(id ?? '')) undo(last.id);
    else return;
    event.preventDefault();
  }

  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: shortcuts for the buttons within
    <div class="review" onKeyDown={onKeyDown}>
      <header class="page-heading">
        <h1>{say('nav_review')}</h1>
        <p class="muted summary" role="status">
          {id &&
            !only &&
            say('review_position', { number: position + 1, count: ids.length + ahead.length })}
        </p>
        {only && <a href={hrefOf({ list: 'bill' }, only)}>{say('review_to_bill')}</a>}
        {!only && ids.length > 0 && (
          <div class="actions">
            <StepButton step={-1} isPossible={position > 0} onMove={move} />
            <StepButton step={1} isPossible={Boolean(id)} onMove={move} />
          </div>
        )}
      </header>
      <div class="decision" role="status">
        {last && (
          <>
            <Icon name="check" />
            <span>{last.text}</span>
            {!last.isFinal && (
              <button type="button" aria-keyshortcuts="Control+Z" onClick={() => undo(last.id)}>
                {say('review_undo')}
              </button>
            )}
            {last.paper && (
              <KeepAsPaper
                key={last.id}
                paper={last.paper}
                onKept={(title) =>
                  setTrail((now) => finalised(now, last.id, say('review_kept_paper', { title })))
                }
              />
            )}
          </>
        )}
      </div>
      {undoing.failure}
      {id ? (
        <Step
          key={id}
          id={id}
          drafts={drafts}
          onDecided={(decision) => setTrail((now) => decided(now, decision))}
          onRestore={() => undo(id)}
        />
      ) : (
        <Loaded live={live}>
          {() => (
            <End
              left={skipped.length + ahead.length}
              isSingle={Boolean(only)}
              hasFocus={ids.length > 0}
              onAgain={() => setTrail({ ...startTrail(), decisions })}
            />
          )}
        </Loaded>
      )}
    </div>
  );
}

const STEPS: Record<string, 1 | -1> = { PageDown: 1, PageUp: -1 };

interface StepButtonProps {
  step: 1 | -1;
  isPossible: boolean;
  onMove(step: 1 | -1): void;
}

function StepButton({ step, isPossible, onMove }: StepButtonProps): VNode {
  const name = step > 0 ? 'skip' : 'back';
  return (
    <button
      type="button"
      aria-disabled={!isPossible}
      aria-keyshortcuts={step > 0 ? 'PageDown' : 'PageUp'}
      title={say(`review_${name}_key`)}
      onClick={() => onMove(step)}
    >
      {say(`review_${name}`)}
    </button>
  );
}

interface StepProps {
  id: string;
  drafts: Map<string, Draft>;
  onDecided(decision: Decision): void;
  onRestore(): void;
}

function Step({ id, drafts, onDecided, onRestore }: StepProps): VNode {
  return (
    <Loaded live={useArchive((archive) => archive.get(id), [id])}>
      {(record) => {
        if (record?.type !== 'bill') return <p class="alert">{say('record_missing')}</p>;
        if (!record.deleted)
          return <ReviewedBill record={record} drafts={drafts} onDecided={onDecided} />;
        return (
          <div class="empty card">
            <Icon name="trash" />
            <h2>{say('record_deleted')}</h2>
            <button type="button" onClick={onRestore}>
              {say('restore')}
            </button>
          </div>
        );
      }}
    </Loaded>
  );
}

interface EndProps {
  left: number;
  isSingle: boolean;
  /** The form that had the keyboard has just gone. */
  hasFocus: boolean;
  onAgain(): void;
}

function End({ left, isSingle, hasFocus, onAgain }: EndProps): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    if (hasFocus) heading.current?.focus();
  }, []);
  return (
    <div class="empty card">
      <Icon name={left > 0 ? 'review' : 'check'} />
      <h2 ref={heading} tabIndex={-1}>
        {left > 0 ? say('review_left', { count: left }) : say('review_none_title')}
      </h2>
      <p class="muted">{say(left > 0 ? 'review_left_body' : 'review_none_body')}</p>
      <div class="actions">
        {left > 0 && isSingle && (
          <a class="button primary" href="#/review">
            {say('review_now')}
          </a>
        )}
        {left > 0 && !isSingle && (
          <button type="button" class="primary" onClick={onAgain}>
            {say('review_now')}
          </button>
        )}
        <a class="button" href={hrefOf({ list: 'bill' })}>
          {say('review_to_bills')}
        </a>
      </div>
    </div>
  );
}
