import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { MANIFESTS } from '../../../src/connectors/manifests.ts';
import { diagnosticReport } from '../../../src/core/model/diagnostic-report.ts';
import type { Run } from '../../../src/core/model/runs.ts';
import { Dialog } from '../../components/dialog.tsx';
import { datedName, downloadText } from '../../components/download.ts';
import { say } from '../../components/format.ts';
import { useExtension } from '../../shared/clients.ts';
import { loadedValue } from '../../views/state/live.tsx';

/** Shows the whole report, to be read and changed. Garner sends it nowhere. */
export function ReportDialog({ run, onClose }: { run: Run; onClose(): void }): VNode {
  const [namesSite, setNamesSite] = useState(false);
  const sites = loadedValue(useExtension((extension) => extension.sites(), []));
  const agreed = sites?.find(
    ({ connector, site }) => connector === run.connector && site === run.site,
  );
  const report = diagnosticReport(run, {
    garner: browser.runtime.getManifest().version,
    browser: /(?:Firefox|Edg|Chrome)\/\d+/.exec(navigator.userAgent)?.[0] ?? 'an unknown browser',
    connectorVersion: MANIFESTS.get(run.connector)?.version,
    recipe: agreed?.recipe?.recipe,
    namesSite,
  });
  const work = (form: FormData): Promise<void> =>
    downloadText(datedName('Garner report', 'txt'), `${form.get('report')}\n`);
  return (
    <Dialog
      title={say('report_title')}
      confirm={{ label: say('report_save'), work }}
      onClose={onClose}
    >
      <p>{say('report_body')}</p>
      <textarea
        key={report}
        class="report"
        name="report"
        rows={14}
        spellcheck={false}
        aria-label={say('report_title')}
        defaultValue={report}
      />
      <label>
        <input type="checkbox" checked={namesSite} onChange={() => setNamesSite(!namesSite)} />{' '}
        {say('report_names_site')}
      </label>
    </Dialog>
  );
}
