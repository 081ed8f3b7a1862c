import pLimit, { type LimitFunction } from 'p-limit';
import type { EditOperation } from '../../core/collections/edit-operations.ts';
import { planEdits } from '../../core/collections/plan-edits.ts';
import type { IfTaken, Pairing } from '../../core/matching/model/match.ts';
import { planChoice } from '../../core/matching/plan-choice.ts';
import type { Archive } from '../archive/archive.ts';
import { readerOf } from '../archive/lookups.ts';

/** Carries out what the person does to records, one thing at a time. */
export class RecordEditor {
  readonly #archive: Archive;
  readonly #queue: LimitFunction = pLimit(1);

  constructor(archive: Archive) {
    this.#archive = archive;
  }

  apply(ids: string[], operation: EditOperation): Promise<void> {
    return this.#queue(async () => {
      const edits = await planEdits(readerOf(this.#archive.db), ids, operation);
      await this.#archive.commit({ edits });
    });
  }

  choosePayments(pairing: Pairing, paid: boolean, ifTaken?: IfTaken): Promise<void> {
    return this.#queue(async () => {
      const edits = await planChoice(readerOf(this.#archive.db), pairing, paid, ifTaken);
      await this.#archive.commit({ edits });
    });
  }
}
