import { noticesScrolling } from '../../../../kit/index.ts';
import type { ListState } from '../../shared/page-api.ts';

/** Adds to a list's state what cannot be read from the page's text. */
export function completeList(state: ListState): ListState {
  // A list without pages may grow as it is scrolled, which such a page would never show.
  const mayBeCutShort = !state.hasNextPage && state.total === undefined && !noticesScrolling();
  return { ...state, saysMore: state.saysMore || mayBeCutShort };
}
