import { DETECTED_SITE, type Manifest } from '../../kit/index.ts';

export const manifest: Manifest = {
  slug: 'roundcube',
  name: 'Roundcube',
  version: 1,
  hosts: [DETECTED_SITE],
  serviceTypes: ['message/roundcube', 'contact/roundcube', 'file/roundcube', 'identity/roundcube'],
  checkedOn: 'software',
  timeLimitMinutes: 240,
};
