import { onUsualEngines } from '../support/locker.ts';
import { campaign } from './campaign.ts';

onUsualEngines((makeDatabase, engine) => campaign(engine, makeDatabase));
