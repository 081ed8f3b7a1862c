// The bills whose only link may pay. Their documents are missing only on a site that has documents.

import { problem } from '../../../kit/index.ts';
import type { SitePilot } from './wait-for-page.ts';

const NOTE = 'has documents';

export class WithheldDocuments {
  /** Some bill of the account has had a document, in this sync or an earlier one. */
  siteHasDocuments: boolean;

  readonly #pilot: SitePilot;
  /** Those that were met before that was known. */
  readonly #doubtful: string[] = [];

  private constructor(pilot: SitePilot, siteHasDocuments: boolean) {
    this.#pilot = pilot;
    this.siteHasDocuments = siteHasDocuments;
  }

  static async of(pilot: SitePilot): Promise<WithheldDocuments> {
    return new WithheldDocuments(pilot, (await pilot.notes.get(NOTE)) === true);
  }

  async noteDocument(): Promise<void> {
    this.siteHasDocuments = true;
    await this.#pilot.notes.set(NOTE, true);
  }

  /** Stands in for the download of a bill's document. */
  async withhold(label: string): Promise<undefined> {
    if (this.siteHasDocuments) throw problem('unsafe_link', {});
    this.#doubtful.push(label);
  }

  async report(): Promise<void> {
    for (const label of this.siteHasDocuments ? this.#doubtful.splice(0) : [])
      await this.#pilot.attempt(label, () => this.withhold(label));
  }
}
