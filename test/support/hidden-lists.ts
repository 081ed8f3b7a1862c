// Lists of 30 bills that need what a hidden tab does not do.

import { sendHtml, sendPdf } from './web.ts';

export const BILLS = Array.from({ length: 30 }, (_, index) => ({
  number: `W-${500 - index}`,
  date: new Date(Date.UTC(2025, 11 - index, 15)).toISOString().slice(0, 10),
  total: 120 + index,
}));

const HEAD = `<!doctype html><html lang="en-IE"><title>Your bills | Example Water</title>
  <style>html { scroll-behavior: smooth } li { height: 120px; list-style: none } li > * { padding: 8px }</style>
  <script>
    const bills = ${JSON.stringify(BILLS)};
    const row = ({ number, date, total }) => '<li class="bill"><b>Invoice ' + number + '</b><span>' + date + '</span><span>€' + total + '.00</span></li>';
    let shown = 0;
    const more = (count = 10) => list.insertAdjacentHTML('beforeend', bills.slice(shown, (shown += count)).map(row).join(''));
    const load = () => fetch('/more').then(() => more());
    const whenSeen = (element, work, options) =>
      new IntersectionObserver(([entry]) => entry.isIntersecting && work(), options).observe(element);
  </script>`;
const LIST = '<ul id="list"></ul><div id="end"></div>';
const inBox = (content) => `<div id="box" style="height: 400px; overflow: auto">${content}</div>`;

/** Each kind's content. */
export const HIDDEN_LISTS = {
  // Drawn only after each of these in turn. It grows at the very end of the page, past a tall footer.
  frames: `${LIST}<footer id="foot" style="height: 1500px">Example Water</footer><script>
    // With no window manager, the person's own tab may never get the focus.
    const hasFocus = () => document.hasFocus() || performance.getEntriesByType('visibility-state').at(-1)?.name === 'visible';
    const visible = () => new Promise((go) =>
      !document.hidden && document.visibilityState === 'visible' && hasFocus()
        ? go() : document.addEventListener('visibilitychange', go));
    const sized = () => new Promise((go) => new ResizeObserver(([entry]) => entry.contentRect.width > 0 && go()).observe(list));
    const ownScroll = () => new Promise((go) => {
      addEventListener('scroll', go, { once: true });
      scrollTo(0, 1);
    });
    visible().then(() => new Promise(requestAnimationFrame)).then(() => new Promise((go) => requestIdleCallback(go)))
      .then(sized).then(ownScroll).then(() => {
        more();
        addEventListener('scroll', () => requestAnimationFrame(() => foot.getBoundingClientRect().bottom < innerHeight + 50 && load()));
      });
  </script>`,

  sentinel: `${LIST}<script>more(); whenSeen(end, load)</script>`,

  // A row at a time. Throttled, each row would seem to be the last.
  timers: `${LIST}<script>
    const wait = (left) => left ? setTimeout(wait, 5, left - 1) : (more(1), shown < 30 && wait(3));
    more(3);
    wait(3);
  </script>`,

  virtual: `${inBox('<ul id="list" style="position: relative; height: 3600px; margin: 0"></ul>')}<script>
    const draw = () => {
      const first = Math.min(24, Math.floor(box.scrollTop / 120));
      // Each row has the place in the markup that its index gives it, as recycled elements do.
      const indexes = [0, 1, 2, 3, 4, 5].map((step) => first + step).sort((a, b) => (a % 6) - (b % 6));
      list.innerHTML = indexes.map((index) => row(bills[index]).replace('<li', '<li style="position: absolute; top: ' + index * 120 + 'px"')).join('');
    };
    box.onscroll = () => requestAnimationFrame(draw);
    draw();
  </script>`,

  // The frame is far down, and has a box that scrolls.
  framed:
    '<div style="height: 9000px"></div><iframe loading="lazy" src="/frame" width="900" height="500"></iframe>',
};
const FRAME = `${inBox(LIST)}<script>requestAnimationFrame(() => { more(); whenSeen(end, load, { root: box, rootMargin: '50px' }) })</script>`;

/** Set `fault` to answer in the site's place. It gives false for what it leaves to the site. */
export function serveHiddenList(web, name, content = HIDDEN_LISTS[name]) {
  const site = { host: `${name}.test`, fault: () => false };
  const origin = web.serve(site.host, (request, response) => {
    if (site.fault(request, response) !== false) return;
    if (request.url === '/more') return response.end();
    if (request.url.endsWith('.pdf')) return sendPdf(response, request.url);
    if (request.url === '/frame') return sendHtml(response, HEAD + FRAME);
    const header = '<header>customer@example.test <a href="/logout">Sign out</a></header>';
    sendHtml(response, `${HEAD}${header}<main><h1>Your bills</h1>${content}</main>`);
  });
  return Object.assign(site, { url: `${origin}bills` });
}
