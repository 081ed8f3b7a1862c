import type { VNode } from 'preact';
import type { ReviewedField } from '../../../src/core/extractor/model/reading.ts';
import { MAX_LINE } from '../../../src/core/model/data-maps.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';
import { type DraftField, FIELDS, type FieldValue, faultOf } from './bill-draft.ts';
import type { FieldQuestion } from './field-question.ts';

interface Props {
  name: ReviewedField;
  field: DraftField;
  question: FieldQuestion | undefined;
  isInHand: boolean;
  showsFault: boolean;
  onTake(): void;
  onType(text: string): void;
  onChoose(value: FieldValue): void;
  /** Left out where the page has no value of this kind. */
  onPoint?(): void;
}

const INPUTS = {
  text: { type: 'text', maxLength: MAX_LINE },
  date: { type: 'date', max: '9999-12-31' },
  amount: { type: 'text', inputMode: 'decimal' },
  currency: { type: 'text', maxLength: 3, list: 'currencies', autocapitalize: 'characters' },
} as const;

const WIDE: ReviewedField[] = ['vendor', 'paymentReference'];

export function inputIdOf(name: ReviewedField): string {
  return `bill-${name}`;
}

export function FieldInput(props: Props): VNode {
  const { name, field, question, isInHand, showsFault, onTake, onType, onChoose, onPoint } = props;
  const { label, kind, isRequired } = FIELDS[name];
  const id = inputIdOf(name);
  const fault = showsFault ? faultOf(name, field) : undefined;
  const notes = [question && `${id}-why`, fault && `${id}-fault`].filter(Boolean);
  const classes = [
    'bill-field',
    WIDE.includes(name) && 'wide',
    question && 'doubtful',
    isInHand && 'in-hand',
  ];
  return (
    <div class={classes.filter(Boolean).join(' ')} onFocusIn={onTake}>
      <label for={id}>{say(label)}</label>
      {question && <p id={`${id}-why`}>{question.why}</p>}
      <input
        id={id}
        {...INPUTS[kind]}
        value={field.text}
        autocomplete="off"
        spellcheck={false}
        aria-required={isRequired}
        aria-invalid={Boolean(fault)}
        aria-describedby={notes.join(' ') || undefined}
        onInput={({ currentTarget }) => onType(currentTarget.value)}
      />
      {onPoint && isInHand && (
        <button
          type="button"
          class="quiet point"
          title={say('review_point')}
          aria-label={say('review_point')}
          onClick={onPoint}
        >
          <Icon name="point" />
        </button>
      )}
      {kind === 'currency' && (
        <datalist id="currencies">
          {Intl.supportedValuesOf('currency').map((code) => (
            <option key={code} value={code} />
          ))}
        </datalist>
      )}
      {fault && (
        <p id={`${id}-fault`} class="fault" role="alert">
          {say(fault)}
        </p>
      )}
      {question && question.choices.length > 0 && (
        <div class="actions">
          {question.choices.map((choice) => (
            <button
              key={choice.label}
              type="button"
              aria-pressed={choice.value === field.value}
              onClick={() => onChoose(choice.value)}
            >
              {choice.label}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
