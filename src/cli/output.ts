import { english } from '../core/model/locales.ts';
import { type Notice, Problem } from '../core/model/notices.ts';
import { describeCoverage, describeResult } from '../core/model/run-result.ts';
import { primaryOf } from '../core/model/service-types.ts';
import type { SyncResult } from './sync-site.ts';

/** A site's text must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

export function printProgress(notice: Notice): void {
  console.error(printable(english.explain(notice)));
}

export function printJson({ run, records }: SyncResult): void {
  const { connector = null, account = null, status, created, updated, unchanged, expected } = run;
  const problems = run.problems.map(english.explain);
  console.log(
    JSON.stringify({
      run: { connector, account, status, created, updated, unchanged, expected, problems },
      records,
    }),
  );
}

export function printSummary({ run }: SyncResult): void {
  const saved = run.status === 'ok' || run.created + run.updated > 0;
  const result = saved ? describeResult(english, run) : 'Nothing saved';
  console.log(printable(`${run.status}: ${result}${run.account ? ` (${run.account})` : ''}`));
  if (run.coverage)
    console.error(
      english.say('covered', { coverage: describeCoverage(english, 'en', run.coverage) }),
    );
}

export function printBills({ records }: SyncResult): void {
  const names = new Map(records.map(({ id, body }) => [`io.cozy.files:${id}`, body.name]));
  const lines = records
    .filter(({ type }) => primaryOf(type) === 'bill')
    .map(({ body: { date, vendorRef, amount, currency, invoice } }) => {
      const total = `${Number(amount).toFixed(2)} ${currency}`.padStart(12);
      return printable([date, vendorRef, total, names.get(`${invoice}`)].join('  '));
    });
  for (const line of lines.sort()) console.log(line);
}

/** Resolves when the command is told to stop. */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => resolve());
  });
}

/** Lines with their time, to standard error. Those of a moment share a write, which costs as much as a request. */
export function batchedLog(): (line: string) => void {
  let waiting = '';
  const flush = (): void => {
    process.stderr.write(waiting);
    waiting = '';
  };
  return (line) => {
    if (!waiting) setTimeout(flush, 50);
    waiting += `${new Date().toISOString()} ${line}\n`;
  };
}

/** The last line of a command that has failed. */
export function explainFailure(error: unknown): string {
  const message =
    error instanceof Problem ? english.explain(error.notice) : (error as Error).message;
  return `garner: ${message}`;
}
