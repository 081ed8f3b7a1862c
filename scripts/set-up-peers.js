// Installs what the tests in Firefox need. `npm test` runs it.

import { canInstallPackages, installPackages } from '../src/cli/debian-packages.js';
import { whyNoFirefox } from '../test/support/requirements.js';
import { install } from './setup.js';

install('test/firefox');
if (whyNoFirefox() && canInstallPackages()) installPackages(['firefox-esr']);
