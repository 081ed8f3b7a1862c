// Installs the real programs and clients that the tests talk to. `npm test` runs it.

import { spawnSync } from 'node:child_process';
import { canInstallPackages, installPackages } from '../src/cli/browser/debian-packages.js';
import * as needs from '../test/support/requirements.js';
import { install } from './setup.js';

const missing = [
  needs.whyNoFirefox() && ['firefox-esr'],
  needs.whyNoXvfb() && ['xvfb'],
  needs.whyNoMailServer() && needs.MAIL_PACKAGES,
  needs.whyNoShaarli() && needs.SHAARLI_PACKAGES,
  needs.whyNoPostgres() && ['postgresql'],
  needs.whyNoServices() && needs.SERVICE_PACKAGES,
].flatMap((packages) => packages || []);

if (missing.length > 0 && canInstallPackages()) {
  // The tests make their own database.
  spawnSync('debconf-set-selections', {
    input: 'roundcube-core roundcube/dbconfig-install boolean false\n',
  });
  installPackages([...new Set(missing)]);
}
install('test/firefox');
install('test/fixtures/konnectors');
install('test/fixtures/cozy-clients');
install('test/fixtures/server-konnector');
