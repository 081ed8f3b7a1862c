import type { Spending } from '../../../src/core/collections/bill-totals.ts';
import { say } from '../../components/format.ts';

interface Series {
  label: string;
  amounts: number[];
  isInDoubt?: boolean;
}

/** The vendors, and after them the bills that need review. */
export function seriesOf({ series, toReview }: Spending): Series[] {
  return [
    ...series.map(({ vendor, amounts }) => ({ label: vendor ?? say('spending_others'), amounts })),
    ...(toReview ? [{ label: say('review_pill'), amounts: toReview, isInDoubt: true }] : []),
  ];
}
