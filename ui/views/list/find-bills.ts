import type { ArchiveClient } from '../../../src/core/client/archive-client.ts';
import type { ReadingReport } from '../../../src/core/client/document-client.ts';

export interface Findings extends ReadingReport {
  done: number;
  total: number;
}

export const NO_FINDINGS: Findings = {
  done: 0,
  total: 0,
  bills: 0,
  papers: 0,
  toReview: 0,
  locked: [],
  failed: [],
};

/**
 * Reads the unread documents one at a time, so that it can stop after any of them. `before` is
 * what a run that was stopped had found.
 */
export async function findBills(
  archive: Pick<ArchiveClient, 'unreadDocuments' | 'readDocuments'>,
  { before, signal }: { before: Findings; signal: AbortSignal },
  onProgress: (findings: Findings) => void,
): Promise<void> {
  const tried = new Set([...before.locked, ...before.failed.map(({ id }) => id)]);
  const ids = (await archive.unreadDocuments()).filter((id) => !tried.has(id));
  let sum = { ...before, total: before.done + ids.length };
  onProgress(sum);
  for (const id of ids) {
    if (signal.aborted) return;
    const { bills, papers, toReview, locked, failed } = await archive.readDocuments([id]);
    sum = {
      total: sum.total,
      done: sum.done + 1,
      bills: sum.bills + bills,
      papers: sum.papers + papers,
      toReview: sum.toReview + toReview,
      locked: locked.length > 0 ? [...sum.locked, ...locked] : sum.locked,
      failed: failed.length > 0 ? [...sum.failed, ...failed] : sum.failed,
    };
    onProgress(sum);
  }
}
