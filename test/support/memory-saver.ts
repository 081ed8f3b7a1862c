import { addAccounts } from '../../src/extension/archive/accounts.ts';
import { RunReporter } from '../../src/extension/runner/environment/run-reporter.ts';
import { RecordSaver } from '../../src/extension/runner/save/record-saver.ts';

/** What a new run of a connector on shop.test saves with, into an archive that is held in memory. */
export async function memorySaver({ db, archive }, slug, { download, everything, name = 'ann' }) {
  const [site, source] = ['shop.test', `connector://${slug}/${name}`];
  await addAccounts(db, [{ source, connector: slug, site, identifier: name }]);
  const reporter = new RunReporter(db, slug, site, () => {});
  const manifest = { slug, version: 1, serviceTypes: [`bill/${slug}`, `file/${slug}`] };
  const environment = { manifest, site, reporter, range: {}, signal: new AbortController().signal };
  const saver = new RecordSaver(archive, environment, source, download, everything);
  return { saver, source, run: reporter.run };
}
