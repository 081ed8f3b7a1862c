// express-pouchdb on LevelDB, in the current folder. Prints its port.
// With `lean`, it has only the routes that replication and `_find` need, and no checks or log.

import expressPouchdb from 'express-pouchdb';
import PouchDB from 'pouchdb';

const LEAN = { mode: 'minimumForPouchDB', overrideMode: { include: ['routes/find'] } };

const app = expressPouchdb(PouchDB.defaults({}), process.argv[2] === 'lean' ? LEAN : {});
const server = app.listen(0, '127.0.0.1', () => console.log(server.address().port));
