import type { VNode } from 'preact';
import type { ReadOptions } from '../../../src/core/formats/reader/reader.ts';
import { PRIMARY_TYPES } from '../../../src/core/model/service-types.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { explain, formatCount, formatDate, say } from '../../components/format.ts';
import { amountOf, detailOf, titleOf } from '../../views/record-parts/presentation.ts';
import { ReviewPill } from '../../views/record-parts/review-pill.tsx';
import type { RecordsPreview, Sample } from './preview-file.ts';

export function shownSample(sample: Sample): Sample & { deleted: false; members: [] } {
  return { ...sample, deleted: false, members: [] };
}

export function Holdings({
  counts,
  alreadySaved,
  toReview,
}: Pick<RecordsPreview, 'counts' | 'alreadySaved' | 'toReview'>): VNode {
  return (
    <ul class="holdings">
      {PRIMARY_TYPES.filter((type) => counts[type]).map((type) => (
        <li key={type}>
          <Icon name={type} /> {say(`type_${type}`)}{' '}
          <strong>{formatCount(counts[type] ?? 0)}</strong>
        </li>
      ))}
      {toReview > 0 && <li class="muted">{say('import_to_review', { count: toReview })}</li>}
      {alreadySaved > 0 && <li class="muted">{say('import_held', { count: alreadySaved })}</li>}
    </ul>
  );
}

export function RecordsSummary({
  preview,
  isSaved,
}: {
  preview: RecordsPreview;
  isSaved: boolean;
}): VNode {
  const { total, removed, samples, problems, problemCount, checks } = preview;
  return (
    <>
      {total === 0 && <p>{say('import_nothing')}</p>}
      {total > 0 && !isSaved && (
        <>
          <Holdings {...preview} />
          <ul class="samples">
            {samples.map((sample, index) => {
              const record = shownSample(sample);
              const { body } = record;
              return (
                <li key={index}>
                  {typeof body.date === 'string' && (
                    <span class="muted">{formatDate(body.date)}</span>
                  )}
                  <span class="lines">
                    <span>{titleOf(record) || say('untitled')}</span>
                  </span>
                  {body.needsReview && <ReviewPill />}
                  <span class="aside">{amountOf(record) || detailOf(record)}</span>
                </li>
              );
            })}
          </ul>
        </>
      )}
      {checks.map((check, index) => (
        <p key={index} class={check.code === 'balance_adds_up' ? undefined : 'muted'}>
          {check.code === 'balance_adds_up' && <Icon name="check" />} {explain(check)}
        </p>
      ))}
      {removed > 0 && <p class="alert">{say('import_removed', { count: removed })}</p>}
      {problemCount > 0 && (
        <ul class="problems">
          {problems.map((problem, index) => (
            <li key={index}>{explain(problem)}</li>
          ))}
          {problemCount > problems.length && (
            <li>{say('notice_more_problems', { count: problemCount - problems.length })}</li>
          )}
        </ul>
      )}
    </>
  );
}

interface Props {
  preview: RecordsPreview;
  options: ReadOptions;
  onAnswer(options: ReadOptions): void;
}

/** Offered only for what the statement does not say itself. */
export function StatementOptions({ preview, options, onAnswer }: Props): VNode {
  const { account, currency } = preview.samples[0]?.body ?? {};
  const maySwap =
    options.turnSigns !== undefined ||
    [...preview.checks, ...preview.problems].some(({ code }) => code.startsWith('signs_'));
  return (
    <div class="filters">
      {(!account || options.account) && (
        <label>
          {say('import_account')}
          <input
            maxLength={100}
            onChange={({ currentTarget }) =>
              onAnswer({ account: currentTarget.value.trim() || undefined })
            }
          />
        </label>
      )}
      {(!currency || options.currency) && (
        <label>
          {say('field_currency')}
          <select
            onChange={({ currentTarget }) =>
              onAnswer({ currency: currentTarget.value || undefined })
            }
          >
            <option value="">–</option>
            {Intl.supportedValuesOf('currency').map((code) => (
              <option key={code}>{code}</option>
            ))}
          </select>
        </label>
      )}
      {maySwap && (
        <label>
          {say('import_signs')}
          <select
            onChange={({ currentTarget: { value } }) =>
              onAnswer({ turnSigns: value ? value === 'turned' : undefined })
            }
          >
            <option value="">–</option>
            <option value="kept">{say('import_signs_kept')}</option>
            <option value="turned">{say('import_signs_turned')}</option>
          </select>
        </label>
      )}
    </div>
  );
}
