import type { VNode } from 'preact';
import type { ReadOptions } from '../../../src/core/formats/reader/reader.ts';
import { describeResult } from '../../../src/core/model/run-result.ts';
import { translator } from '../../../src/extension/platform/locale.ts';
import { explainError, formatDate, formatSize, say } from '../../components/format.ts';
import { PasswordForm } from '../../components/password-form.tsx';
import { hrefOf } from '../../views/state/route.ts';
import { RecordsSummary, StatementOptions } from './import-preview.tsx';
import { ColumnMapper, DateOrderQuestion } from './import-questions.tsx';
import {
  canSave,
  type ImportItem,
  type ImportQueue,
  isLocked,
  isUnderWay,
  recordsOf,
} from './import-queue.ts';
import { ReviewLink, useStillToReview } from './review-link.tsx';
import type { ImportResult } from './save-file.ts';

interface Props {
  queue: ImportQueue;
  item: ImportItem;
}

export function describeReading({ scan }: ImportItem): string {
  if (!scan) return say('import_reading');
  return say('import_scanning', { number: scan.page, count: scan.pages });
}

export function describeSaved({ isRestored, ...counts }: Omit<ImportResult, 'reviewIds'>): string {
  return isRestored ? say('restore_done') : describeResult(translator, counts);
}

/** One file, from its preview to what was saved. */
export function ImportCard({ queue, item }: Props): VNode {
  const { file, options, stage, preview, result, error, scan, savedCount } = item;
  const answer = (more: ReadOptions): void => queue.answer(item, { ...options, ...more });
  const records = recordsOf(item);
  const waiting = useStillToReview(result?.reviewIds ?? []);
  const list = records?.samples[0]?.type;
  const isReading = stage === 'waiting' || stage === 'reading';
  const asksPassword = isLocked(preview) && (stage === 'asking' || isReading);
  const hasAnswers =
    stage !== 'saved' && stage !== 'saving' && (options.columns || options.dateOrder);
  return (
    <section class="card panel" aria-label={file.name}>
      <h2>
        {file.name} {'size' in file && <small class="muted">{formatSize(file.size)}</small>}
      </h2>
      {isReading && (!preview || scan) && <p class="muted">{describeReading(item)}</p>}
      {preview?.kind === 'date order' && (
        <DateOrderQuestion example={preview.example} onAnswer={answer} />
      )}
      {preview?.kind === 'columns' && <ColumnMapper sample={preview.sample} onAnswer={answer} />}
      {asksPassword && <PasswordQuestion queue={queue} item={item} />}
      {preview?.kind === 'backup' && !result && (
        <p>
          {say('restore_preview', {
            when: formatDate(preview.backup.createdAt),
            entries: preview.backup.entries,
            files: preview.backup.files,
          })}
        </p>
      )}
      {records && !asksPassword && <RecordsSummary preview={records} isSaved={Boolean(result)} />}
      {records && list === 'transaction' && !result && (
        <StatementOptions preview={records} options={options} onAnswer={answer} />
      )}
      {error !== undefined && (
        <p class="alert" role="alert">
          {explainError(error)}
        </p>
      )}
      <p role="status" class="result">
        {result && describeSaved(result)}{' '}
        {result && <a href={list ? hrefOf({ list }) : '#/'}>{say('import_show')}</a>}
      </p>
      <ReviewLink waiting={waiting} />
      {(stage === 'saving' || scan) && (
        <progress
          aria-label={say('progress_label')}
          {...(savedCount && { value: savedCount, max: records?.total })}
          {...(scan && scan.pages > 1 && { value: scan.page - 1, max: scan.pages })}
        />
      )}
      {(canSave(item) || hasAnswers || (isUnderWay(item) && stage !== 'saving')) &&
        !asksPassword && (
          <div class="actions">
            {(canSave(item) || (isReading && records)) && (
              <button type="button" class="primary" onClick={() => queue.save([item])}>
                {say(preview?.kind === 'backup' ? 'restore' : 'import_save')}
              </button>
            )}
            {hasAnswers && (
              <button type="button" onClick={() => queue.answer(item, {})}>
                {say('import_ask_again')}
              </button>
            )}
            <button type="button" class="quiet" onClick={() => queue.remove([item])}>
              {say('import_leave_out')}
            </button>
          </div>
        )}
    </section>
  );
}

function PasswordQuestion({ queue, item }: Props): VNode {
  const locked = queue.items.filter(
    ({ stage, preview }) => stage === 'asking' && isLocked(preview),
  );
  const others = locked.filter((other) => other !== item).length;
  return (
    <>
      <PasswordForm
        wasWrong={item.options.password !== undefined}
        isBusy={item.stage !== 'asking'}
        onUnlock={(password) => queue.answer(item, { ...item.options, password })}
      >
        <button type="button" onClick={() => queue.keepLocked([item])}>
          {say('import_keep_locked')}
        </button>
        {others > 0 && (
          <button type="button" onClick={() => queue.keepLocked(locked)}>
            {say('import_keep_all_locked', { count: others + 1 })}
          </button>
        )}
      </PasswordForm>
      {others > 0 && <p class="muted">{say('import_password_others', { count: others })}</p>}
    </>
  );
}
