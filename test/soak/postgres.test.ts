import { newDatabase } from '../support/locker.ts';
import { whyNoPostgres } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';
import { campaign } from './campaign.ts';

describeNeeding(whyNoPostgres(), 'PostgreSQL', () => campaign('PostgreSQL', () => newDatabase()));
