// Signs that the lists which were found are not the whole account.

import { problem } from '../../../kit/index.ts';
import type { FoundList } from './found-lists.ts';

/** A doubt counts always, or only where no invoices were found, or no bills of any kind. */
type Scope = 'always' | 'without invoices' | 'without bills';

/** Credit notes, payments and papers are no sign that the account's bills have been found. */
export function listsBills({ kind, rows }: FoundList): boolean {
  const isOfPapers = rows.length > 0 && rows.every(({ paper }) => paper);
  return kind !== 'payments' && kind !== 'credit notes' && !isOfPapers;
}

export class Doubts {
  readonly #byName = new Map<string, { error: Error; scope: Scope }>();

  add(name: string, error: Error, scope: Scope): void {
    if (scope === 'always' || !this.#byName.has(name)) this.#byName.set(name, { error, scope });
  }

  /** Gives those that count, by what a person would call each, and forgets them all. */
  take(lists: FoundList[], saysEmpty: boolean): [string, Error][] {
    const bills = lists.filter(listsBills);
    const whole = bills.filter(
      ({ isCard, excerpt, hasNextPage, hasFilters }) =>
        !isCard && (excerpt === undefined || hasNextPage || hasFilters),
    );
    const isPayroll = lists.some(({ rows }) => rows.some(({ paper }) => paper?.kind === 'payslip'));
    const counts: Record<Scope, boolean> = {
      always: true,
      'without invoices': whole.every(({ kind }) => kind === 'orders'),
      'without bills': whole.length === 0 && !saysEmpty && !isPayroll,
    };
    const doubts = [...this.#byName].flatMap(([name, { error, scope }]): [string, Error][] =>
      counts[scope] ? [[name, error]] : [],
    );
    this.#byName.clear();
    if (doubts.length > 0 || whole.length > 0) return doubts;
    // A credit note is for an invoice, and the latest bills are some of more.
    const part =
      bills.find(({ excerpt }) => excerpt) ??
      (bills.length > 0 || saysEmpty
        ? undefined
        : lists.find(({ kind }) => kind === 'credit notes'));
    return part ? [[part.excerpt ?? part.name, problem('rest_not_found', {})]] : [];
  }
}
