import type { VNode } from 'preact';
import { PRIMARY_TYPES } from '../../../src/core/model/service-types.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { explain, explainError, formatCount, formatDate, say } from '../../components/format.ts';
import { amountOf, titleOf } from '../../views/record-parts/presentation.ts';
import { ReviewPill } from '../../views/record-parts/review-pill.tsx';
import { describeReading } from './import-card.tsx';
import { shownSample } from './import-preview.tsx';
import { type ImportItem, isLocked, recordsOf } from './import-queue.ts';
import type { RecordsPreview } from './preview-file.ts';

interface Props {
  item: ImportItem;
  needsReview: boolean;
  onOpen(): void;
}

/** A file's name, over what it is. */
export function ImportRow({ item, needsReview, onOpen }: Props): VNode {
  // A long path is cut short at the row's end, so the file's own name goes first.
  const { name } = item.file;
  const folderEnd = name.lastIndexOf('/');
  const records = recordsOf(item);
  const sample = records && soleSample(records);
  return (
    <>
      <Icon name={records?.samples[0]?.type ?? 'file'} />
      <span class="lines">
        <button type="button" onClick={onOpen}>
          {name.slice(folderEnd + 1)}
          {folderEnd > 0 && <small class="muted"> {name.slice(0, folderEnd)}</small>}
        </button>
        <small class="muted">{describe(item)}</small>
      </span>
      {needsReview && <ReviewPill />}
      {item.stage === 'asking' && <span class="pill incomplete">{say('import_asks')}</span>}
      {item.error !== undefined && <span class="pill failed">{say('import_failed')}</span>}
      {sample && <span class="number">{amountOf(sample)}</span>}
      <span class="saved">
        {item.stage === 'saved' && (
          <>
            <Icon name="check" />
            <span class="visually-hidden">{say('import_saved')}</span>
          </>
        )}
      </span>
    </>
  );
}

/** A mail with one bill is shown as that bill. */
function soleSample({
  total,
  samples,
}: RecordsPreview): ReturnType<typeof shownSample> | undefined {
  const [first, second] = samples;
  return total === 1 && first && !second ? shownSample(first) : undefined;
}

function describe(item: ImportItem): string {
  const { stage, preview, error } = item;
  if (error !== undefined) return explainError(error);
  if (stage === 'waiting') return say('import_waiting');
  if (stage === 'reading') return describeReading(item);
  if (isLocked(preview))
    return say(stage === 'asking' ? 'notice_password_needed' : 'import_kept_locked');
  if (preview?.kind === 'backup') return say('import_backup');
  if (preview?.kind !== 'records') return say('import_unclear');

  const sample = soleSample(preview);
  const [problem] = preview.problems;
  if (preview.total === 0) return problem ? explain(problem) : say('import_nothing');
  const counts = PRIMARY_TYPES.flatMap((type) => {
    const count = preview.counts[type];
    return count ? `${say(`type_${type}`)} ${formatCount(count)}` : [];
  });
  const what =
    sample?.type === 'file'
      ? [say('import_plain_file')]
      : sample
        ? [titleOf(sample), formatDate(`${sample.body.date}`)]
        : counts;
  const held = preview.alreadySaved === preview.total && say('import_is_held');
  const remark = problem ?? preview.checks[0];
  return [...what, held, remark && explain(remark)].filter(Boolean).join(' · ');
}
