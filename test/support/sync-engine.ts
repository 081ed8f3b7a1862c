import { PRIMARY_TYPES } from '../../src/core/model/service-types.ts';
import { readStatus } from '../../src/extension/sync/engine/connection-status.ts';
import { storeConnection } from '../../src/extension/sync/engine/connection-store.ts';
import { SyncEngine } from '../../src/extension/sync/engine/sync-engine.ts';

export const allBut = (unticked) => PRIMARY_TYPES.filter((type) => !unticked.includes(type));

/** Gives `browser` an engine with one destination. Its timers never fire, so the test starts each pass. */
export function withEngine(browser, id, destination, options) {
  const { db, archive } = browser;
  const wakes = [];
  const environment = {
    hasConsent: async () => true,
    keepAlive: (work) => work(),
    setAlarm: (_, time) => wakes.push(time),
    clock: { now: () => Date.now(), sleep: () => new Promise(() => {}) },
    ...options,
  };
  const controls = {
    wakes,
    environment,
    /** As when the service worker is started again, perhaps by another release. */
    restart(other = destination) {
      destination = other;
      browser.engine = new SyncEngine(archive, { [id]: destination }, environment);
    },
    /** Through the destination's own pages, on which `openApprovalTab` acts for the person. */
    pair: (address, clientName, openApprovalTab) =>
      browser.engine.connect(id, { address }, allBut([]), { clientName, openApprovalTab }),
    /** Stores a connection as it is, which spares a test the consent page. */
    store(address, unticked, state, secret) {
      const types = destination.types.filter((type) => !unticked.includes(type));
      return storeConnection(
        db,
        { id, address, types, cursor: 0, unclaimedFiles: {}, state },
        secret,
      );
    },
    disconnect: () => browser.engine.disconnect(id),
    untick: (types) => browser.engine.setTypes(id, allBut(types)),
    status: async () => readStatus(db, destination, await db.connections.get(id)),
    /** Gives the connection as the pass left it, with the destination's own state laid over it. */
    async sync(reason = 'request') {
      const connection = await browser.engine.sync(id, reason);
      return connection && { ...connection, ...connection.state };
    },
  };
  controls.restart();
  return Object.assign(browser, controls);
}
