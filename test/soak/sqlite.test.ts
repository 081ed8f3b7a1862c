import { campaign } from './campaign.ts';

campaign('SQLite', async () => undefined);
