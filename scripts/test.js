// With arguments, only the matching tests run: `npm test -- woocommerce`.

import { spawnSync } from 'node:child_process';
import {
  MAIL_PACKAGES,
  SERVICE_PACKAGES,
  SHAARLI_PACKAGES,
  whyNoMailServer,
  whyNoPostgres,
  whyNoServices,
  whyNoShaarli,
} from '../test/support/requirements.js';
import { buildIfStale, install, runTool, setUpBrowser } from './setup.js';

const filters = process.argv.slice(2);

install();
install('test/fixtures/konnectors');
install('test/fixtures/cozy-clients');
install('test/fixtures/server-konnector');
if (filters.length === 0) {
  runTool('@biomejs/biome/bin/biome', ['check', '--error-on-warnings']);
  runTool('typescript/bin/tsc', []);
}
buildIfStale();

const { canInstallPackages, installPackages } = await setUpBrowser();
if (whyNoMailServer() && canInstallPackages()) {
  // The tests make their own database.
  spawnSync('debconf-set-selections', {
    input: 'roundcube-core roundcube/dbconfig-install boolean false\n',
  });
  installPackages(MAIL_PACKAGES);
}
if (whyNoShaarli() && canInstallPackages()) installPackages(SHAARLI_PACKAGES);
if (whyNoPostgres() && canInstallPackages()) installPackages(['postgresql']);
if (whyNoServices() && canInstallPackages()) installPackages(SERVICE_PACKAGES);

runTool('vitest/vitest.mjs', ['run', ...filters]);
