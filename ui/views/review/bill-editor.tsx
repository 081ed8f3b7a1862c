import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Candidate, ReviewedField } from '../../../src/core/extractor/model/reading.ts';
import type { BillDoubt } from '../../../src/core/record-types/bill-review.ts';
import { say } from '../../components/format.ts';
import {
  type Draft,
  FIELD_NAMES,
  FIELDS,
  type FieldValue,
  faultOf,
  fieldWith,
  formatValue,
  typedField,
  valueFor,
  withCandidate,
  wrongSumOf,
} from './bill-draft.ts';
import { DocumentPane, type ShownDocument } from './document-pane.tsx';
import { FieldInput, inputIdOf } from './field-input.tsx';
import { kindQuestionOf, questionOf } from './field-question.ts';
import type { Mark } from './page-marks.tsx';

interface Props {
  /** The fields as they were read. */
  read: Draft;
  draft: Draft;
  onChange(draft: Draft): void;
  doubts: BillDoubt[];
  /** A site lists the bill, and not only documents. */
  isFromSite?: boolean;
  /** Follows a doubt about the bill as a whole. */
  kindAnswer?: ComponentChildren;
  /** Said above the fields. */
  note?: string;
  document: ShownDocument | undefined;
  /** Stands where the document would, if there is none with pages. */
  placeholder: ComponentChildren;
  /** Called only with a draft that has no fault. */
  onSubmit(): void;
  /** The form's buttons, one of which submits it. */
  children: ComponentChildren;
}

/** A document beside a bill's fields. A click on the page fills the field in hand. */
export function BillEditor(props: Props): VNode {
  const { read, draft, onChange, doubts, note, document: shown } = props;
  const questions = new Map(
    FIELD_NAMES.map((name) => [name, questionOf(name, read, doubts, Boolean(props.isFromSite))]),
  );
  const order = FIELD_NAMES.toSorted(
    (a, b) => Number(Boolean(questions.get(b))) - Number(Boolean(questions.get(a))),
  );
  const [first = 'vendor'] = order;
  const [inHand, setInHand] = useState(first);
  const [showsFaults, setShowsFaults] = useState(false);
  const editor = useRef<HTMLDivElement>(null);
  useEffect(() => take(first), [first]);

  const candidates = useMemo(
    () => shown?.candidates.filter((candidate) => valueFor(inHand, candidate) !== undefined) ?? [],
    [shown?.candidates, inHand],
  );

  function take(name: ReviewedField): void {
    setInHand(name);
    // On a phone the keyboard would rise over the document.
    if (matchMedia('(pointer: coarse)').matches) return;
    const input = document.getElementById(inputIdOf(name)) as HTMLInputElement | null;
    input?.focus();
    input?.select();
  }

  function pick(candidate: Candidate): void {
    onChange(withCandidate(draft, inHand, candidate));
    take(inHand);
  }

  function choose(name: ReviewedField, value: FieldValue): void {
    onChange({ ...draft, [name]: fieldWith(value, read[name].place, draft.currency.value) });
    take(name);
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const faulty = order.find((name) => faultOf(name, draft[name]));
    setShowsFaults(Boolean(faulty));
    if (faulty) document.getElementById(inputIdOf(faulty))?.focus();
    else props.onSubmit();
  }

  const marks = FIELD_NAMES.flatMap((name): Mark[] => {
    const { value, place: known } = draft[name];
    if (value === undefined || (name === 'currency' && name !== inHand)) return [];
    const place =
      known ?? shown?.candidates.findLast((one) => valueFor(name, one) === value)?.place;
    const isDoubtful = Boolean(questions.get(name));
    return place ? [{ field: name, place, isDoubtful, isInHand: name === inHand }] : [];
  });
  const kindQuestion = kindQuestionOf(doubts);
  const wrongSum = wrongSumOf(draft);
  const point = (): void =>
    editor.current?.querySelector<HTMLElement>('.candidate[tabindex="0"]')?.focus();

  return (
    <div class="bill-editor" ref={editor}>
      <form class="card" noValidate onSubmit={submit} onKeyDown={ignoreHeldEnter}>
        <div class="bill-fields">
          {kindQuestion && (
            <div class="alert">
              <p>{kindQuestion}</p>
              {props.kindAnswer}
            </div>
          )}
          {note && <p class="note muted">{note}</p>}
          {order.map((name) => (
            <FieldInput
              key={name}
              name={name}
              field={draft[name]}
              question={questions.get(name)}
              isInHand={name === inHand}
              showsFault={showsFaults}
              onTake={() => setInHand(name)}
              onType={(text) => onChange({ ...draft, [name]: typedField(name, text, draft) })}
              onChoose={(value) => choose(name, value)}
              onPoint={candidates.length > 0 ? point : undefined}
            />
          ))}
          <label class="refund">
            <input
              type="checkbox"
              checked={draft.isRefund}
              onChange={({ currentTarget }) =>
                onChange({ ...draft, isRefund: currentTarget.checked })
              }
            />
            {say('review_refund')}
          </label>
        </div>
        <footer>
          <div role="status">
            {wrongSum !== undefined && (
              <p class="alert">
                {say('review_wrong_sum', { sum: formatValue('amount', wrongSum, draft) })}
              </p>
            )}
          </div>
          {props.children}
        </footer>
      </form>
      {shown ? (
        <DocumentPane
          key={shown.pages}
          document={shown}
          marks={marks}
          candidates={candidates}
          fieldLabel={say(FIELDS[inHand].label)}
          onPick={pick}
          onLeave={() => take(inHand)}
        />
      ) : (
        <div class="document-pane placeholder">{props.placeholder}</div>
      )}
    </div>
  );
}

/** A key that is held down must not confirm bills that nobody has seen. */
function ignoreHeldEnter(event: KeyboardEvent): void {
  if (event.key === 'Enter' && event.repeat) event.preventDefault();
}
