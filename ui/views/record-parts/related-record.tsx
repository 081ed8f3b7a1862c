import type { ComponentChildren, VNode } from 'preact';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import { bodyOf } from '../../../src/core/search/summary.ts';
import { formatDate, say } from '../../components/format.ts';
import { hrefOf } from '../state/route.ts';
import { amountOf, titleOf } from './presentation.ts';
import { ReviewPill } from './review-pill.tsx';

interface Props {
  record: CollectionRecord;
  children?: ComponentChildren;
}

/** A link to another record, with its day and amount. */
export function RelatedRecord({ record, children }: Props): VNode {
  const details = [formatDate(`${bodyOf(record).date}`), amountOf(record)];
  return (
    <div class="related">
      <span class="lines">
        <a href={hrefOf({ list: record.deleted ? 'trash' : record.type }, record.id)}>
          {titleOf(record) || say('untitled')}
        </a>
        <span class="muted">{details.filter(Boolean).join(' · ')}</span>
      </span>
      {record.body.needsReview && <ReviewPill />}
      {record.deleted && <span class="pill">{say('type_trash')}</span>}
      {children}
    </div>
  );
}
