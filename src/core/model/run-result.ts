// Apart from the translator, so that a script which runs in a site's page need not load the record types.

import type { CountedKind, Coverage, Run } from './runs.ts';
import { PRIMARY_TYPES } from './service-types.ts';
import type { Translator } from './translator.ts';

/** Files come last, as they mostly belong to the others. A profile is named only if it is alone. */
const COUNTED: CountedKind[] = [
  ...PRIMARY_TYPES.filter((type) => type !== 'file' && type !== 'identity'),
  'pdf',
  'file',
];

/** Such as "12 new bills, 12 PDFs". */
export function describeResult(
  { say }: Translator,
  { createdByKind, updated, removed }: Pick<Run, 'createdByKind' | 'updated' | 'removed'>,
): string {
  const counted = (kinds: CountedKind[]): string[] =>
    kinds.flatMap((kind) => {
      const count = createdByKind[kind];
      return count ? [say(`new_${kind}`, { count })] : [];
    });
  const main = counted(COUNTED);
  const parts = main.length > 0 ? main : counted(['identity']);
  if (updated > 0) parts.push(say('result_updated', { count: updated }));
  if (removed) parts.push(say('result_removed', { count: removed }));
  return parts.join(', ') || say('result_nothing');
}

/** Such as "3 contracts, January 2023 to today, 84 bills". */
export function describeCoverage(
  { say }: Translator,
  locale: string,
  { contracts, from, to, bills, papers }: Coverage,
): string {
  const months = new Intl.DateTimeFormat(locale, {
    month: 'long',
    year: 'numeric',
    timeZone: 'UTC',
  });
  const monthOf = (day: string): string => months.format(new Date(day));
  const span =
    from &&
    (to
      ? say('covered_span', { from: monthOf(from), to: monthOf(to) })
      : say('covered_since', { from: monthOf(from) }));
  return [
    contracts > 1 && say('covered_contracts', { count: contracts }),
    span,
    (bills > 0 || papers === 0) && say('covered_bills', { count: bills }),
    papers > 0 && say('covered_papers', { count: papers }),
  ]
    .filter(Boolean)
    .join(', ');
}
