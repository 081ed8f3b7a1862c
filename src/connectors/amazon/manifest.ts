import { DETECTED_SITE, type Manifest } from '../../kit/index.ts';

export const manifest: Manifest = {
  slug: 'amazon',
  name: 'Amazon',
  version: 1,
  // Only the shop that the person is on, and not all seven.
  hosts: [DETECTED_SITE],
  serviceTypes: ['bill/amazon', 'file/amazon', 'transaction/amazon'],
  checkedOn: 'pages',
  timeLimitMinutes: 120,
  hearsTraffic: true,
};
