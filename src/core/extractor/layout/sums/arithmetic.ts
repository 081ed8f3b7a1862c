// Finds the sums that a document's own figures make.

import { overlap } from '../sheet/geometry.ts';
import { CENT, type Sheet, UNIT } from '../sheet/model.ts';
import type { Entry, Role } from './entries.ts';

/** How a figure follows from those before it. */
export interface Derivation {
  /** The sum that it starts from. It is missing where that is the sum of the lines. */
  base?: Entry;
  lines: Entry[];
  steps: Step[];
}

export interface Step {
  entry: Entry;
  sign: 1 | -1;
}

export interface TaxSplit {
  rate: number;
  net: number;
  tax: number;
}

/** A sum is sought among this many figures before it, in at most this many steps. */
const MAX_TERMS = 12;
const MAX_STEPS = 2000;
const MAX_LINES_BACK = 24;
/** With more figures of unknown meaning, some sum would come out by chance. */
const MAX_UNLABELLED = 2;

/** The rates of VAT that many countries have, for a document that prints none. */
const USUAL_RATES = [
  5, 6, 7, 7.7, 8, 8.1, 9, 10, 12, 13, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 27,
];

const SIGNS: Partial<Record<Role, Step['sign'][]>> = {
  tax: [1],
  charge: [1],
  net: [1],
  discount: [-1],
  withholding: [-1],
  paid: [-1],
  tender: [-1],
  rounding: [1, -1],
  previous: [1, -1],
};
const BASES = new Set<Role | undefined>(['net', 'total', 'gross', 'due', 'amount', undefined]);
const LINE_ROLES = new Set<Role | undefined>([undefined, 'discount', 'charge', 'amount']);

export class Arithmetic {
  private readonly sheet: Sheet;
  private readonly entries: Entry[];
  private readonly values: Set<number>;
  /** The last amount of each line that is no sum, and what they add up to before each. */
  private readonly column: Entry[] = [];
  private readonly sumsBefore: number[] = [0];
  private readonly placeOfSum = new Map<number, number>([[0, 0]]);
  private readonly placeInColumn = new Map<Entry, number>();
  private readonly derivations = new Map<Entry, Derivation | undefined>();

  constructor(sheet: Sheet, entries: Entry[]) {
    this.sheet = sheet;
    this.entries = entries;
    this.values = new Set(entries.map(({ value }) => value));
    let sum = 0;
    const isCredit = entries.filter((entry) => entry.isNegative).length > entries.length / 3;
    for (const entry of entries) {
      const { role, isMoney, isInTable, cell, label } = entry;
      // A quantity's line, such as "4 x 0.79", ends well before the column of amounts.
      const isDetail =
        /[x@*] ?\S{0,3}$/i.test(cell.text.slice(0, entry.start)) ||
        /[x@]$/i.test(cell.line.cells.at(-2)?.text ?? '');
      const isLine = LINE_ROLES.has(role) || (role !== 'previous' && (label?.unknown ?? 0) > 1);
      if (!isLine || !this.endsLine(entry) || !(isMoney || isInTable) || isDetail) continue;
      this.placeInColumn.set(entry, this.column.length);
      this.column.push(entry);
      sum += entry.isNegative !== isCredit || role === 'discount' ? -entry.value : entry.value;
      this.sumsBefore.push(sum);
      if (!this.placeOfSum.has(sum)) this.placeOfSum.set(sum, this.column.length);
    }
  }

  isPrinted(value: number): boolean {
    return this.values.has(value);
  }

  private endsLine(entry: Entry): boolean {
    return this.entries[entry.index + 1]?.cell.line !== entry.cell.line;
  }

  /** The lines that end with this one and add up to a value. */
  private linesSummingTo(value: number, last: Entry): Entry[] | undefined {
    const end = (this.placeInColumn.get(last) ?? -1) + 1;
    const start = this.placeOfSum.get((this.sumsBefore[end] ?? 0) - value);
    return start !== undefined && start < end ? this.column.slice(start, end) : undefined;
  }

  /** The figures that a sum may be made of, the nearest first. */
  private termsBefore(target: Entry): Entry[] {
    const terms: Entry[] = [];
    const { line } = target.cell;
    for (let at = target.index - 1; terms.length < MAX_TERMS; at--) {
      const entry = this.entries[at];
      if (!entry || (line.index - entry.cell.line.index > MAX_LINES_BACK && terms.length > 0))
        break;
      if (line.index - entry.cell.line.index > 4 * MAX_LINES_BACK) break;
      if (entry.value === 0 || entry.role === 'aside' || entry.role === 'change') continue;
      if (
        !entry.isMoney &&
        !entry.role &&
        !entry.isInTable &&
        overlap(entry.cell, target.cell) <= 0
      )
        continue;
      if (entry.role || entry.cell.line === line || this.endsLine(entry)) terms.push(entry);
    }
    return terms;
  }

  /** How a figure follows from a sum or from the lines before it, by the figures between. */
  derive(target: Entry): Derivation | undefined {
    if (!this.derivations.has(target)) {
      const terms = this.termsBefore(target);
      // Each tax is rounded on its own, but in a scan a cent's difference may be a misread digit.
      const slack = target.value % (5 * CENT) === 0 ? 2 * CENT : CENT;
      const found =
        this.search(target, terms, 0, 0) ??
        this.search(target, terms, MAX_UNLABELLED, 0) ??
        (this.sheet.isScanned ? undefined : this.search(target, terms, 0, slack));
      this.derivations.set(target, found);
    }
    return this.derivations.get(target);
  }

  private search(
    target: Entry,
    terms: Entry[],
    unlabelled: number,
    slack: number,
  ): Derivation | undefined {
    let budget = MAX_STEPS;
    const steps: Step[] = [];
    const visit = (at: number, rest: number, spare: number): Derivation | undefined => {
      const entry = terms[at];
      if (!entry || budget-- <= 0) return undefined;
      const isBase = BASES.has(entry.role) && !(entry.isInTable && !entry.role);
      if (isBase && steps.length > 0 && Math.abs(rest - entry.value) <= slack)
        return { base: entry, lines: [], steps: [...steps] };
      // A discount or a charge after a subtotal is a step from it, and no line.
      const isStep = entry.isPlain && entry.role !== undefined && entry.role in SIGNS;
      const lines = isStep ? undefined : this.linesSummingTo(rest, entry);
      if (lines && !(entry.role && lines.length === 1)) return { lines, steps: [...steps] };

      const isUnlabelled = !entry.role || entry.role === 'amount';
      const mayCount = isUnlabelled
        ? spare > 0 && !entry.isInTable
        : entry.role !== 'tender' || target.role === 'due';
      const signs = isUnlabelled ? ([1, -1] as const) : (SIGNS[entry.role ?? 'aside'] ?? []);
      for (const sign of mayCount ? signs : []) {
        steps.push({ entry, sign });
        const found = visit(at + 1, rest - sign * entry.value, spare - Number(isUnlabelled));
        steps.pop();
        if (found) return found;
      }
      // The lines count all together or not at all.
      return entry.isInTable && !entry.role ? undefined : visit(at + 1, rest, spare);
    };
    return visit(0, target.value, unlabelled);
  }

  /** A printed net and tax, anywhere, that make this gross at a likely rate. */
  splitOf(gross: number): TaxSplit | undefined {
    const { rates } = this.sheet;
    for (const rate of rates.length > 0 ? rates : USUAL_RATES) {
      const exact = gross / (1 + rate / 100);
      const cents = Math.round(exact / CENT) * CENT;
      for (const net of [
        cents,
        cents - CENT,
        cents + CENT,
        Math.round(exact / 1000) * 1000,
        Math.ceil(exact / 1000) * 1000,
      ]) {
        const tax = gross - net;
        const isWhole = gross % 1000 === 0 && net % 1000 === 0 && tax >= 20_000;
        const isNear = Math.abs(net - exact) <= (isWhole ? 1000 : 2 * CENT);
        if (isNear && tax > 2 * CENT && this.values.has(net) && this.values.has(tax))
          return { rate, net, tax };
      }
    }
    return undefined;
  }

  /** The rate, among those printed, at which a tax is part of a gross or is due on a net. */
  rateOf(
    tax: number,
    sum: number,
    kind: 'net' | 'gross',
    rates = this.sheet.rates,
  ): number | undefined {
    const slack = tax % 1000 === 0 && sum % 1000 === 0 && tax >= 20_000 ? 1000 : 1.6 * CENT;
    return rates.find(
      (rate) => Math.abs((sum * rate) / (kind === 'net' ? 100 : 100 + rate) - tax) < slack,
    );
  }

  /** Whether the lines after a figure add up to it, as where a bill starts with its total. */
  isItemised({ index, value }: Entry): boolean {
    const after = this.entries
      .slice(index + 1, index + 1 + 4 * MAX_TERMS)
      .filter((entry) => entry.isMoney && this.endsLine(entry));
    let sum = 0;
    return after.some((entry, at) => {
      sum += entry.isNegative || entry.role === 'discount' ? -entry.value : entry.value;
      return sum === value && at > 0 && entry.value > 0 && entry.value < value;
    });
  }

  /** Whether the two figures after one are a round sum handed over, and the change from it. */
  isFollowedByChange({ index, value }: Entry): boolean {
    const after = this.entries
      .slice(index + 1, index + 2 + MAX_TERMS / 2)
      .filter(({ isMoney }) => isMoney);
    return after.some(
      (cash, at) =>
        cash.value > value &&
        cash.value % UNIT === 0 &&
        !cash.isInTable &&
        (!cash.role || cash.role === 'tender') &&
        after[at + 1]?.value === cash.value - value &&
        !after[at + 1]?.role &&
        after[at + 1]?.cell.line !== cash.cell.line &&
        (this.sheet.isScanned || cash.role === 'tender'),
    );
  }

  /** Each labelled net plus a labelled tax that is due on it, whether or not the sum is printed. */
  impliedSums(): number[] {
    const last = (role: Role): Entry[] =>
      this.entries.filter((entry) => entry.role === role).slice(-MAX_TERMS / 2);
    return last('net').flatMap((net) =>
      last('tax').flatMap(({ value }) =>
        value > 0 && this.rateOf(value, net.value, 'net', [...this.sheet.rates, ...USUAL_RATES])
          ? net.value + value
          : [],
      ),
    );
  }

  /** What was handed over less the change, where a receipt prints both. */
  cashLessChange(): number[] {
    const change = this.entries.findLast(({ role, isMoney }) => role === 'change' && isMoney);
    if (!change) return [];
    return this.entries
      .slice(Math.max(0, change.index - MAX_TERMS), change.index)
      .filter(
        ({ role, index }) =>
          role === 'tender' || (change.index - index <= 3 && (role === 'paid' || !role)),
      )
      .map(({ value }) => value - change.value)
      .filter((value) => value > 0);
  }
}
