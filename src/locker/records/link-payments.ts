import { setImmediate as yieldTurn } from 'node:timers/promises';
import { ArchiveMatcher, LINKED_TYPES } from '../../core/matching/archive-matcher.ts';
import type { Engine } from '../store/engine.ts';
import { headOf, readInstance, summaryOf, tenantOf, updateInstance } from '../store/instances.ts';
import { hasHead, readLogLines } from '../store/log.ts';
import { readerOf } from '../store/records.ts';
import { recordsOfType } from '../store/scan-records.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { commit } from './commit.ts';

/** How many bills and transactions of other instances are kept in memory beside the latest one's. */
const MAX_KEPT = 200_000;

/** The last position that can have moved a link. */
function lastLinkablePosition(instance: InstanceRow): number {
  const { lastOfType, tallies } = summaryOf(instance);
  if (!tallies.lists.transaction) return 0;
  return Math.max(...LINKED_TYPES.map((type) => lastOfType[type] ?? 0));
}

function matcherOf(tenant: Tenant): ArchiveMatcher {
  return new ArchiveMatcher({
    reader: readerOf(tenant),
    head: async () => headOf(await readInstance(tenant)),
    hasHead: (earlier, now) => hasHead(tenant, now, earlier),
    lines: (after, last) => readLogLines(tenant, { after, last, types: LINKED_TYPES }),
    records: (type) => recordsOfType(tenant, type),
    // Another release may have made the links, so a process checks them all at its first pass.
    linkedUpTo: async () => 0,
    yieldTurn: () => yieldTurn(),
  });
}

/** Links transactions to their bills, as a browser does. All that it keeps can be read again. */
export class PaymentLinker {
  readonly #engine: Engine;
  /** By instance, the most recently used last. */
  readonly #matchers = new Map<number, ArchiveMatcher>();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** It reads outside the instance's lock. What is written meanwhile makes the next pass due. */
  async link({ id }: Pick<InstanceRow, 'id'>): Promise<void> {
    const tenant = tenantOf(this.#engine, { id });
    const before = await readInstance(tenant);
    const isDue = lastLinkablePosition(before) > before.linked_up_to;
    const position = isDue
      ? await this.#matcherFor(tenant).link((links) =>
          commit(this.#engine, id, async () => ({ links })),
        )
      : before.head_seq;
    await commit(this.#engine, id, async (locked) => {
      await updateInstance(locked, { linked_up_to: position });
      return {};
    });
  }

  #matcherFor(tenant: Tenant): ArchiveMatcher {
    const matcher = this.#matchers.get(tenant.id) ?? matcherOf(tenant);
    this.#matchers.delete(tenant.id);
    let kept = 0;
    for (const [id, { size }] of [...this.#matchers].reverse()) {
      kept += size;
      if (kept > MAX_KEPT) this.#matchers.delete(id);
    }
    this.#matchers.set(tenant.id, matcher);
    return matcher;
  }
}
