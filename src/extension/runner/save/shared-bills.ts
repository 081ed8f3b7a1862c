// Where the general connector has taken over from a built-in one, or the other way round, both
// list the same bills. Each saves its own record, under the built-in one's vendor and number, so
// that the collection merges the two.

import type { Change } from '../../../core/collections/apply-writes.ts';
import { compact } from '../../../core/collections/merge-keys.ts';
import type { Member } from '../../../core/collections/records.ts';
import { addTo } from '../../../core/model/arrays.ts';
import type { Body } from '../../../core/model/data-maps.ts';
import { DAY_MS } from '../../../core/model/dates.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import { GENERAL } from '../../../core/model/recipes.ts';
import { primaryOf } from '../../../core/model/service-types.ts';
import type { BillEntry } from '../../../kit/harvest.ts';
import type { Database } from '../../archive/database.ts';
import { readSourceMembers, recordOfMember } from '../../archive/lookups.ts';
import type { RunEnvironment } from '../environment/run-environment.ts';

/** One connector may give the order's day and the other the invoice's, but numbers also restart. */
const MAX_DAYS_APART = 25;

const NO_DOCUMENT = {
  fileurl: undefined,
  dataUri: undefined,
  blob: undefined,
  download: undefined,
};

interface OtherBills {
  byNumber: Map<string, Member[]>;
  byDay: Map<string, Member[]>;
  /** Each connector has one account on the site, which is then taken for the same person's. */
  isOnePerson: boolean;
}

export class SharedBills {
  readonly #db: Database;
  readonly #environment: RunEnvironment;
  readonly #source: string;
  /** This account's bill for each of the other's, by id. */
  readonly #claims = new Map<string, string>();
  #others: Promise<OtherBills> | undefined;

  constructor(db: Database, environment: RunEnvironment, source: string) {
    this.#db = db;
    this.#environment = environment;
    this.#source = source;
  }

  /**
   * The bill as it is to be saved under `id`, where `held` is now. `twin` keeps the other
   * connector's record of it from hiding what the site says today.
   */
  async align(
    id: string,
    held: Member | undefined,
    bill: BillEntry,
  ): Promise<{ bill: BillEntry; twin?: Change }> {
    const twin = await this.#twinOf(id, held, bill);
    if (!twin) return { bill };
    const other = twin.body as Body<'bill'>;
    const { vendor, vendorRef, isRefund } =
      this.#environment.manifest.slug === GENERAL ? other : bill;
    // Without a number the collection would not merge them.
    if (!vendorRef) return { bill };
    const names = { vendor, vendorRef, isRefund };
    const isCorrected = bill.amount !== null && !isSameAmount(bill, other);
    const correction = isCorrected && {
      amount: bill.amount,
      invoiceOutdated: other.invoice ? true : undefined,
    };
    const body = { ...names, ...correction } as JsonObject;
    const hasDocument = other.invoice && !other.invoiceOutdated && !isCorrected;
    return {
      bill: { ...bill, ...names, ...(hasDocument && !held?.body.invoice && NO_DOCUMENT) },
      twin: { id: twin.id, type: twin.type, source: twin.source, body, partial: true },
    };
  }

  async #twinOf(
    id: string,
    held: Member | undefined,
    bill: BillEntry,
  ): Promise<Member | undefined> {
    this.#others ??= this.#load();
    const { byNumber, byDay, isOnePerson } = await this.#others;
    const numbered = [bill.vendorRef, bill.orderRef, held?.body.vendorRef]
      .flatMap((number) => byNumber.get(compact(`${number ?? ''}`)) ?? [])
      .filter(({ body }) =>
        isOnePerson
          ? Math.abs(Date.parse(`${body.date}`) - Date.parse(bill.date)) <= MAX_DAYS_APART * DAY_MS
          : body.date === bill.date && isSameAmount(bill, body),
      );
    // Two numbers of one series are two bills. An order's number and its invoice's may be one.
    const alike = ((isOnePerson && byDay.get(bill.date)) || []).filter(
      ({ body }) => isSameAmount(bill, body) && !isSameSeries(bill.vendorRef, body.vendorRef),
    );
    for (const twin of [...numbered, ...alike]) {
      if (isCredit(twin.body) !== isCredit(bill)) continue;
      const { members = [] } = (await recordOfMember(this.#db, twin.id)) ?? {};
      const owner =
        this.#claims.get(twin.id) ?? members.find(({ source }) => source === this.#source)?.id;
      if (owner !== undefined && owner !== id) continue;
      this.#claims.set(twin.id, id);
      return members.find((member) => member.id === twin.id);
    }
    return undefined;
  }

  async #load(): Promise<OtherBills> {
    const { manifest, site } = this.#environment;
    const accounts = await this.#db.accounts.filter((account) => account.site === site).toArray();
    const others = accounts.filter(
      ({ connector }) => (connector === GENERAL) !== (manifest.slug === GENERAL),
    );
    const found: OtherBills = {
      byNumber: new Map(),
      byDay: new Map(),
      isOnePerson: accounts.length === 2,
    };
    for (const { source } of others) {
      for (const member of await readSourceMembers(this.#db, source)) {
        if (primaryOf(member.type) !== 'bill') continue;
        const number = compact(`${member.body.vendorRef ?? ''}`);
        if (number) addTo(found.byNumber, number, member);
        addTo(found.byDay, `${member.body.date}`, member);
      }
    }
    return found;
  }
}

/** A credit note may bear its invoice's number. */
function isCredit({ isRefund, amount }: { isRefund?: unknown; amount?: unknown }): boolean {
  return isRefund === true || Number(amount) < 0;
}

/** Connectors differ in the sign that they give a refund. */
function isSameAmount({ amount }: BillEntry, other: { amount?: unknown }): boolean {
  if (typeof amount !== 'number' || typeof other.amount !== 'number')
    return amount === other.amount;
  return Math.abs(amount) === Math.abs(other.amount);
}

function isSameSeries(a: unknown, b: unknown): boolean {
  const seriesOf = (number: unknown): string => compact(`${number}`).replace(/\d+/g, '0');
  return a !== undefined && b !== undefined && seriesOf(a) === seriesOf(b);
}
