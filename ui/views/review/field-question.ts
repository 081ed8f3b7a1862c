import type { ReviewedField } from '../../../src/core/extractor/model/reading.ts';
import type { BillDoubt } from '../../../src/core/record-types/bill-review.ts';
import { say } from '../../components/format.ts';
import {
  type Draft,
  FIELDS,
  type FieldValue,
  formatValue,
  withDayAndMonthSwapped,
} from './bill-draft.ts';

/** Why a field is doubtful, and the answers that Garner can offer. */
export interface FieldQuestion {
  why: string;
  choices: { label: string; value: FieldValue }[];
}

/** `read` is the draft as it was before the person changed it. */
export function questionOf(
  name: ReviewedField,
  read: Draft,
  doubts: BillDoubt[],
  isFromSite: boolean,
): FieldQuestion | undefined {
  const own = doubts.filter(({ field }) => field === name);
  const { reason, other } = own.find((doubt) => doubt.other !== undefined) ?? own[0] ?? {};
  if (!reason) return undefined;
  const { value } = read[name];
  if (value === undefined) return { why: say('review_doubt_missing'), choices: [] };
  const show = (one: FieldValue): string => formatValue(name, one, read);

  if (other !== undefined && !isFromSite) {
    return {
      why: say('review_documents_disagree', { one: show(value), other: show(other) }),
      choices: [value, other].map((one) => ({ label: show(one), value: one })),
    };
  }
  if (other !== undefined) {
    return {
      why: say('review_disagreement', { site: show(value), document: show(other) }),
      choices: [
        { label: say('review_choose_site', { value: show(value) }), value },
        { label: say('review_choose_document', { value: show(other) }), value: other },
      ],
    };
  }
  const { kind } = FIELDS[name];
  const swapped = kind === 'date' && reason === 'ambiguous' && withDayAndMonthSwapped(`${value}`);
  if (swapped) {
    const choices = [value, swapped].map((day) => ({ label: show(day), value: day }));
    return { why: say('review_doubt_day'), choices };
  }
  return { why: whyOf(reason, kind), choices: [] };
}

function whyOf(reason: BillDoubt['reason'], kind: (typeof FIELDS)[ReviewedField]['kind']): string {
  if (reason === 'contradicted')
    return say(kind === 'amount' ? 'review_doubt_sum' : 'review_doubt_contradicted');
  if (reason === 'ambiguous')
    return say(kind === 'currency' ? 'review_doubt_currency' : 'review_doubt_ambiguous');
  return say(reason === 'illegible' ? 'review_doubt_illegible' : 'review_doubt_unconfirmed');
}

/** A doubt about the bill as a whole. */
export function kindQuestionOf(doubts: BillDoubt[]): string | undefined {
  const reasons = doubts.filter(({ field }) => field === 'kind').map(({ reason }) => reason);
  if (reasons.length === 0) return undefined;
  return say(reasons.includes('duplicate') ? 'review_doubt_duplicate' : 'review_doubt_kind');
}
