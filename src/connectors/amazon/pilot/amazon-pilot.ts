import type { Pilot } from '../../../kit/index.ts';
import type * as methods from '../page/methods.ts';

export type AmazonPilot = Pilot<typeof methods>;
