import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import { keyOfPairing, type Match } from '../../../src/core/matching/model/match.ts';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';
import { Loaded, useArchive } from '../state/live.tsx';
import { RelatedRecord } from './related-record.tsx';

/** What speaks for a suggestion, and why Garner asks. */
function reasonOf({ evidence, doubts }: Match): string {
  const reasons = [...evidence, ...doubts].map((reason) => say(`match_${reason}`));
  return reasons.join(' ');
}

/** The matches that Garner is not sure of, for a bill or a payment. */
export function Suggestions({ record }: { record: CollectionRecord }): VNode | null {
  const live = useArchive(
    async (archive) =>
      Promise.all(
        (await archive.suggestions(record.id)).map(async (match) => ({
          match,
          others: await archive.getMany(
            [...match.bills, ...match.payments].filter((id) => id !== record.id),
          ),
        })),
      ),
    [record.id],
  );
  // Most records have none, so nothing shows while they are looked for.
  if (!live) return null;
  return (
    <Loaded live={live}>
      {(found) =>
        found.map(({ match, others }, index) => (
          <Suggestion
            key={keyOfPairing(match)}
            match={match}
            others={others}
            hasKeys={index === 0}
          />
        ))
      }
    </Loaded>
  );
}

interface Props {
  match: Match;
  /** Its records, but for the one whose page this is. */
  others: CollectionRecord[];
  hasKeys: boolean;
}

function Suggestion({ match, others, hasKeys }: Props): VNode {
  const { archive } = useHost();
  const task = useTask();
  const box = useRef<HTMLFieldSetElement>(null);
  const [yes, no] = [say('match_confirm_key'), say('match_refuse_key')];

  function answer(isRight: boolean): void {
    if (task.isBusy) return;
    // The button is about to go, and the focus would be lost with it.
    if (box.current?.contains(document.activeElement)) box.current.closest('section')?.focus();
    void task.run(() => archive.answerSuggestion(match, isRight));
  }

  useEffect(() => {
    const answerByKey = (event: KeyboardEvent): void => {
      const key = event.key.toUpperCase();
      if (!hasKeys || ![yes, no].includes(key)) return;
      if (event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
      const typedIn = 'textarea, select, dialog, input:not([type=checkbox])';
      if (!(event.target as Element).closest(typedIn)) answer(key === yes);
    };
    addEventListener('keydown', answerByKey);
    return () => removeEventListener('keydown', answerByKey);
  });

  const button = (isRight: boolean, key: string): VNode => (
    <button
      type="button"
      class={isRight && hasKeys ? 'primary' : undefined}
      aria-disabled={task.isBusy}
      aria-keyshortcuts={hasKeys ? key : undefined}
      onClick={() => answer(isRight)}
    >
      {say(isRight ? 'match_confirm' : 'match_refuse')}
      {hasKeys && <span aria-hidden="true"> ({key})</span>}
    </button>
  );
  return (
    <fieldset ref={box} class="suggestion">
      <legend>{say('match_suggested')}</legend>
      {others.map((other) => (
        <RelatedRecord key={other.id} record={other} />
      ))}
      <p class="muted">{reasonOf(match)}</p>
      <div class="actions">
        {button(true, yes)}
        {button(false, no)}
      </div>
      {task.failure}
    </fieldset>
  );
}
