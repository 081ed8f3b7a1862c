// When a built-in connector does not recognise a site's pages, the general connector takes over.

import type { Notice, NoticeCode } from '../../../core/model/notices.ts';
import { GENERAL } from '../../../core/model/recipes.ts';
import type { Run } from '../../../core/model/runs.ts';
import type { Manifest } from '../../../kit/manifest.ts';

const UNREADABLE: ReadonlySet<NoticeCode> = new Set([
  'unreadable',
  'bad_date',
  'ambiguous_date',
  'bad_amount',
]);

export function hasFallback({ slug, isBundle, serviceTypes }: Manifest): boolean {
  return !isBundle && slug !== GENERAL && serviceTypes.includes(`bill/${slug}`);
}

/**
 * Whether a run was stopped by the markup of the site's pages, or could read none of their rows.
 * `reason` is the error that ended it, if one did.
 */
export function isUnrecognised({ done, problems }: Run, reason: Notice | undefined): boolean {
  if (reason) return isAboutMarkup(reason);
  return done === 0 && problems.some((it) => it.code === 'item_skipped' && isAboutMarkup(it));
}

function isAboutMarkup({ code, cause }: Notice): boolean {
  return UNREADABLE.has(code) || (cause !== undefined && isAboutMarkup(cause));
}
