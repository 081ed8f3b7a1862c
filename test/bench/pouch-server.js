// express-pouchdb on LevelDB, in the folder given. Prints its port.

import expressPouchdb from 'express-pouchdb';
import PouchDB from 'pouchdb';

const app = expressPouchdb(PouchDB.defaults({ prefix: `${process.argv[2]}/` }), {
  mode: 'minimumForPouchDB',
  overrideMode: { include: ['routes/find'] },
});
const server = app.listen(0, '127.0.0.1', () => console.log(server.address().port));
